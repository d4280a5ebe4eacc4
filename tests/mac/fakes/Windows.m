// Windows, their views, and the alert that prompts for text.
#import "Rig.h"

@implementation NSView

- (id)initWithFrame:(NSRect)frame {
  subviews = [NSMutableArray new];
  stringValue = @"";
  return self;
}

- (void)addSubview:(NSView *)view {
  [subviews addObject:view];
  view->superview = self;
}

- (void)removeFromSuperview {
  NSView *parent = superview;
  superview = nil;
  if (parent) [parent->subviews removeObject:self];
}

- (NSRect)bounds { return NSZeroRect; }
- (void)setFrame:(NSRect)frame {}
- (void)setAutoresizingMask:(NSUInteger)mask {}
- (BOOL)acceptsFirstMouse:(id)event { return NO; }

@end

@interface NSImageView : NSView
@end

@implementation NSImageView
SETTER(Image, image)
@end

// It also plays its own cell, and the field editor that takes the editing actions.
@interface NSTextField : NSView
@end

@implementation NSTextField

GETTER(stringValue)
SETTER(StringValue, stringValue)

- (id)cell { return self; }
- (void)setWraps:(BOOL)value {}
- (void)setEditable:(BOOL)value {}
- (void)setSelectable:(BOOL)value {}
- (void)setBezeled:(BOOL)value {}
- (void)setDrawsBackground:(BOOL)value {}

- (void)undo:(id)sender { Record(@"edit", @{@"action" : @"undo"}); }
- (void)redo:(id)sender { Record(@"edit", @{@"action" : @"redo"}); }
- (void)cut:(id)sender { Record(@"edit", @{@"action" : @"cut"}); }
- (void)copy:(id)sender { Record(@"edit", @{@"action" : @"copy"}); }
- (void)selectAll:(id)sender { Record(@"edit", @{@"action" : @"selectAll"}); }

- (void)paste:(id)sender {
  [self setStringValue:[stringValue stringByAppendingString:Setting(@"clipboard")]];
}

@end

@protocol WindowDelegate
- (void)windowWillClose:(NSNotification *)notification;
@end

static NSWindow *keyWindow;

@implementation NSWindow

- (id)initWithContentRect:(NSRect)area styleMask:(NSUInteger)style backing:(NSUInteger)backing defer:(BOOL)defer {
  RequireMainThread();
  contentView = [[NSView alloc] initWithFrame:area];
  return self;
}

GETTER(contentView)
SETTER(Title, title)
SETTER(Delegate, delegate)
SETTER(InitialFirstResponder, initialFirstResponder)

- (void)center {}

- (void)setReleasedWhenClosed:(BOOL)released {
  isKeptWhenClosed = !released;
}

- (void)makeKeyAndOrderFront:(id)sender {
  keyWindow = self;
  NSString *picture = RigPath(@"window.png"), *text = @"";
  for (NSView *view in contentView->subviews) {
    [view->image writeToPng:picture];
    text = [text stringByAppendingString:view->stringValue];
  }
  Record(@"window", @{@"title" : title, @"text" : text, @"picture" : picture});
}

- (void)orderOut:(id)sender {
  if (keyWindow == self) keyWindow = nil;
  Record(@"window-gone", @{});
}

// By default a window releases itself as it closes (Apple, NSWindow's `isReleasedWhenClosed`).
- (void)close {
  [delegate windowWillClose:nil];
  keyWindow = nil;
  if (!isKeptWhenClosed) [self release];
}

@end

@interface NSAlert : NSObject {
@public
  NSString *messageText;
  NSMutableArray *buttons;
  NSView *accessoryView;
  NSWindow *window;
  NSInteger response;
}
@end

static NSAlert *openAlert;

@implementation NSAlert

- (id)init {
  buttons = [NSMutableArray new];
  window = [NSWindow new];
  return self;
}

GETTER(window)
SETTER(MessageText, messageText)
SETTER(AccessoryView, accessoryView)

- (id)addButtonWithTitle:(NSString *)title {
  [buttons addObject:title];
  return nil;
}

// The loop runs in the modal panel mode until a button is pressed (Apple, "Run Loops").
- (NSInteger)runModal {
  RequireMainThread();
  openAlert = self;
  Record(@"prompt", @{@"title" : messageText, @"buttons" : buttons});
  RunLoopUntil(NSModalPanelRunLoopMode, ^BOOL { return response != 0; });
  openAlert = nil;
  return response;
}

@end

// Keys go only to a key panel or the active app, and only to a field that is in its window and was given the focus.
id FirstResponder(void) {
  if (PanelKeyView()) return PanelKeyView();
  if (!openAlert || !AppIsActive()) return nil;
  return openAlert->window->initialFirstResponder == openAlert->accessoryView ? openAlert->accessoryView : nil;
}

@implementation User (Windows)

+ (void)type:(NSDictionary *)act {
  [FirstResponder() setStringValue:[[FirstResponder() stringValue] stringByAppendingString:FIELD(act, "text")]];
}

// The buttons count up from NSAlertFirstButtonReturn.
+ (void)pressButton:(NSDictionary *)act {
  if (!openAlert || ![openAlert->buttons containsObject:FIELD(act, "title")]) Fail(@"No prompt has that button");
  openAlert->response = 1000 + [openAlert->buttons indexOfObject:FIELD(act, "title")];
}

+ (void)closeWindow:(NSDictionary *)act {
  [keyWindow close];
}

@end
