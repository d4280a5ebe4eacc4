// The panel's window. It takes the keyboard without activating the app, so the app in front has it again afterwards.
#import "Beckon.h"

static const CGFloat PanelWidth = 400, PanelHeight = 560, PanelGap = 6, PanelRadius = 10;

// The pill can be hidden, and the panel then takes the corner of the screen that has the keyboard.
static NSRect FrameUnder(NSWindow *pill) {
  NSScreen *screen = [pill screen];
  NSRect room = [(screen ? screen : [NSScreen mainScreen]) visibleFrame];
  CGFloat top = room.origin.y + room.size.height;
  CGFloat x = room.origin.x + room.size.width - PanelGap - PanelWidth;
  if (screen) {
    NSRect anchor = [pill frame];
    CGFloat centred = anchor.origin.x + (anchor.size.width - PanelWidth) / 2;
    if (centred < x) x = centred;
    if (x < room.origin.x + PanelGap) x = room.origin.x + PanelGap;
    // A menu bar that hides itself counts as room, even while it shows.
    if (anchor.origin.y < top) top = anchor.origin.y;
  }
  CGFloat height = top - room.origin.y - 2 * PanelGap;
  if (height > PanelHeight) height = PanelHeight;
  return NSMakeRect(x, top - PanelGap - height, PanelWidth, height);
}

@implementation PanelWindow

- (id)initWithDelegate:(id)delegate {
  self = [super initWithContentRect:NSMakeRect(0, 0, PanelWidth, PanelHeight)
                          styleMask:NSWindowStyleMaskBorderless | NSWindowStyleMaskNonactivatingPanel
                            backing:NSBackingStoreBuffered
                              defer:YES];
  [self setDelegate:delegate];
  [self setTitle:@"Beckon"];
  [self setLevel:NSStatusWindowLevel];
  [self setCollectionBehavior:NSWindowCollectionBehaviorCanJoinAllSpaces | NSWindowCollectionBehaviorFullScreenAuxiliary];
  // A panel hides while its app is inactive, which this app nearly always is.
  [self setHidesOnDeactivate:NO];
  [self setOpaque:NO];
  [self setBackgroundColor:[NSColor clearColor]];
  [self setHasShadow:YES];
  NSView *content = [self contentView];
  [content setWantsLayer:YES];
  [[content layer] setCornerRadius:PanelRadius];
  [[content layer] setMasksToBounds:YES];
  return self;
}

// A borderless window gets no keys without this.
- (BOOL)canBecomeKeyWindow {
  return YES;
}

// WebKit draws nothing and slows the timers in a window that is off the screen, so this one waits there unseen.
- (void)waitUnder:(NSWindow *)pill {
  [self setAlphaValue:0];
  [self setIgnoresMouseEvents:YES];
  [self setFrame:FrameUnder(pill) display:NO];
  [self orderFrontRegardless];
}

- (void)hold:(NSView *)view {
  [view setFrame:[[self contentView] bounds]];
  [view setAutoresizingMask:NSViewWidthSizable | NSViewHeightSizable];
  [[self contentView] addSubview:view];
}

- (void)revealWithKeyboardIn:(NSView *)view {
  [self setAlphaValue:1];
  [self setIgnoresMouseEvents:NO];
  [self makeKeyAndOrderFront:nil];
  [self makeFirstResponder:view];
  [self invalidateShadow];
}

@end
