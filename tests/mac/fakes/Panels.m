// Panels, the screen that they stand on, and the mouse outside them. After Apple's pages for NSPanel, NSWindow,
// NSScreen and NSEvent.
#import "Rig.h"

enum { NonactivatingPanel = 1 << 7, LeftMouseDownMask = 1 << 1 };

NSRect RectSetting(NSString *name, NSRect usual) {
  NSArray *numbers = Setting(name);
  if (!numbers) return usual;
  return NSMakeRect([[numbers objectAtIndex:0] doubleValue], [[numbers objectAtIndex:1] doubleValue],
                    [[numbers objectAtIndex:2] doubleValue], [[numbers objectAtIndex:3] doubleValue]);
}

@implementation NSScreen

+ (id)mainScreen {
  return [[self new] autorelease];
}

// It leaves out the menu bar and the Dock.
- (NSRect)visibleFrame {
  return RectSetting(@"screen", NSMakeRect(0, 0, 1440, 876));
}

@end

@interface CALayer : NSObject
@end

@implementation CALayer
- (void)setCornerRadius:(CGFloat)radius {}
- (void)setMasksToBounds:(BOOL)masks {}
@end

@implementation NSView (Layers)
- (void)setWantsLayer:(BOOL)wants {}
- (id)layer { return [[CALayer new] autorelease]; }
@end

@interface NSPanel : NSWindow {
  NSUInteger styleMask;
  NSRect frame;
  CGFloat alpha;
  BOOL isOrderedIn, isKey, hidesOnDeactivate, ignoresMouse;
  NSView *firstResponder;
}
@end

static NSPanel *panel;

@implementation NSPanel

SUBCLASSABLE(NSPanel)

// A panel hides with its app unless it is told otherwise (Apple, `hidesOnDeactivate`).
- (id)initWithContentRect:(NSRect)area styleMask:(NSUInteger)style backing:(NSUInteger)backing defer:(BOOL)defer {
  [super initWithContentRect:area styleMask:style backing:backing defer:defer];
  styleMask = style;
  alpha = 1;
  hidesOnDeactivate = YES;
  return panel = self;
}

- (BOOL)isOnScreen {
  return isOrderedIn && (AppIsActive() || !hidesOnDeactivate);
}

- (void)report {
  RequireMainThread();
  Record(@"panel", @{
    @"visible" : [NSNumber numberWithBool:[self isOnScreen] && alpha > 0],
    @"takesClicks" : [NSNumber numberWithBool:[self isOnScreen] && !ignoresMouse],
    @"takesKeys" : [NSNumber numberWithBool:isKey],
    @"frame" : @[ @(frame.origin.x), @(frame.origin.y), @(frame.size.width), @(frame.size.height) ]
  });
}

- (void)setLevel:(NSInteger)level {}
- (void)setCollectionBehavior:(NSUInteger)behavior {}
- (void)setOpaque:(BOOL)opaque {}
- (void)setBackgroundColor:(id)colour {}
- (void)setHasShadow:(BOOL)hasShadow {}
- (void)invalidateShadow {}
- (void)setHidesOnDeactivate:(BOOL)hides { hidesOnDeactivate = hides; }
- (void)setIgnoresMouseEvents:(BOOL)ignores { ignoresMouse = ignores; }
- (void)setAlphaValue:(CGFloat)value { alpha = value; }
- (void)setFrame:(NSRect)area display:(BOOL)display { frame = area; }

// A window with no title bar cannot become key, unless a subclass says so (Apple, `canBecomeKey`).
- (BOOL)canBecomeKeyWindow {
  return NO;
}

- (void)orderFrontRegardless {
  isOrderedIn = YES;
  [self report];
}

// Only a non-activating panel gets keys while its app is inactive.
- (void)makeKeyAndOrderFront:(id)sender {
  isKey = [self canBecomeKeyWindow] && (AppIsActive() || (styleMask & NonactivatingPanel));
  [self orderFrontRegardless];
}

- (BOOL)makeFirstResponder:(NSView *)view {
  firstResponder = view;
  return YES;
}

// The web view has to be made first responder at each showing (github.com/littledivy/laufey/pull/51).
- (void)resignKey {
  if (!isKey) return;
  isKey = NO;
  firstResponder = nil;
  [delegate performSelector:@selector(windowDidResignKey:) withObject:nil];
}

- (void)orderOut:(id)sender {
  isOrderedIn = NO;
  [self resignKey];
  [self report];
}

- (NSView *)keyView {
  return isKey ? firstResponder : nil;
}

@end

NSView *PanelKeyView(void) { return [panel keyView]; }
BOOL IsOnScreen(NSView *view) { return [panel isOnScreen] && view->superview == panel->contentView; }

static void (^monitor)(id event);

// A global monitor hears of the events that go to other apps (Apple, `addGlobalMonitorForEvents`).
@implementation NSEvent (Monitors)

+ (id)addGlobalMonitorForEventsMatchingMask:(unsigned long long)mask handler:(void (^)(id))handler {
  if (monitor) Fail(@"A second monitor was added");
  if (mask & LeftMouseDownMask) monitor = Block_copy(handler);
  return [[NSObject new] autorelease];
}

+ (void)removeMonitor:(id)token {
  if (!monitor) Fail(@"A monitor was removed twice");
  monitor = NULL;
}

@end

void ClickAnotherApp(void) {
  if (monitor) monitor(nil);
}

@implementation User (Panels)

// The desktop and the menu bar take a click without taking the keyboard.
+ (void)clickElsewhere:(NSDictionary *)act {
  ClickAnotherApp();
}

+ (void)switchApp:(NSDictionary *)act {
  [panel resignKey];
}

@end
