// Menus, and the status item that opens one.
#import "Rig.h"

@protocol MenuDelegate
- (void)menuNeedsUpdate:(NSMenu *)menu;
- (void)menuWillOpen:(NSMenu *)menu;
- (void)menuDidClose:(NSMenu *)menu;
@end

@interface NSMenuItem : NSObject {
@public
  NSString *title, *key;
  NSAttributedString *attributedTitle;
  NSImage *image;
  NSMenu *submenu;
  id representedObject, target;
  SEL action;
  BOOL enabled;
}
@end

@implementation NSMenuItem

+ (id)separatorItem {
  return [[self new] autorelease];
}

- (id)initWithTitle:(NSString *)text action:(SEL)selector keyEquivalent:(NSString *)equivalent {
  title = [text copy];
  action = selector;
  key = [equivalent copy];
  enabled = YES;
  return self;
}

GETTER(representedObject)
SETTER(RepresentedObject, representedObject)
SETTER(AttributedTitle, attributedTitle)
SETTER(Image, image)
SETTER(Submenu, submenu)
SETTER(Target, target)

- (void)setAction:(SEL)selector {
  action = selector;
}

- (void)setEnabled:(BOOL)value {
  enabled = value;
}

@end

static NSMenu *openMenu;
static NSMenuItem *chosen;

@implementation NSMenu

- (id)initWithTitle:(NSString *)title {
  items = [NSMutableArray new];
  isAutomatic = YES;
  return self;
}

SETTER(Delegate, delegate)

- (void)setAutoenablesItems:(BOOL)value {
  isAutomatic = value;
}

- (NSInteger)numberOfItems {
  return [items count];
}

- (void)addItem:(NSMenuItem *)item {
  RequireMainThread();
  [items addObject:item];
}

- (void)removeItemAtIndex:(NSInteger)index {
  [items removeObjectAtIndex:index];
}

- (NSArray *)rows {
  NSMutableArray *rows = [NSMutableArray array];
  for (NSMenuItem *item in items) {
    NSMutableDictionary *row = [NSMutableDictionary dictionary];
    [row setValue:item->attributedTitle ? [item->attributedTitle string] : item->title forKey:@"title"];
    // `setEnabled:` has no effect while a menu enables its items by itself (Apple, NSMenuItem's `isEnabled`).
    [row setValue:[NSNumber numberWithBool:isAutomatic ? item->action || item->submenu : item->enabled] forKey:@"enabled"];
    [row setValue:FIELD([item->image look], "centre") forKey:@"colour"];
    [row setValue:[item->submenu rows] forKey:@"rows"];
    [rows addObject:row];
  }
  return rows;
}

// The caller waits while the loop runs in the tracking mode, and the action is sent once the menu has closed
// (Apple, "Run Loops"; github.com/sindresorhus/KeyboardShortcuts/issues/1).
- (void)track {
  RequireMainThread();
  [delegate menuNeedsUpdate:self];
  [delegate menuWillOpen:self];
  openMenu = self;
  chosen = nil;
  isTracking = YES;
  Record(@"menu", @{@"rows" : [self rows]});
  RunLoopUntil(NSEventTrackingRunLoopMode, ^BOOL { return !isTracking; });
  openMenu = nil;
  [delegate menuDidClose:self];
  Record(@"menu-closed", @{});
  if (chosen) [chosen->target performSelector:chosen->action withObject:chosen];
}

- (BOOL)popUpMenuPositioningItem:(id)item atLocation:(NSPoint)location inView:(id)view {
  [self track];
  return chosen != nil;
}

- (void)cancelTracking {
  isTracking = NO;
}

// By position, as a pointer chooses: it takes whichever row is there now.
- (NSMenuItem *)itemAt:(NSArray *)positions {
  NSMenuItem *item = [items objectAtIndex:[[positions firstObject] intValue]];
  return [positions count] == 1 ? item : [item->submenu itemAt:[positions subarrayWithRange:NSMakeRange(1, [positions count] - 1)]];
}

- (SEL)actionForKey:(NSString *)key {
  for (NSMenuItem *item in items) {
    SEL action = [item->key isEqual:key] ? item->action : [item->submenu actionForKey:key];
    if (action) return action;
  }
  return NULL;
}

@end

enum { LeftMouseDown = 1, RightMouseDown = 3, ControlKey = 1 << 18 };

static NSMenu *statusMenu;
static NSEvent *currentEvent;

id CurrentEvent(void) { return currentEvent; }

// It also plays its own window.
@interface NSButton : NSObject {
  NSImage *image;
  NSString *toolTip;
  id target;
  SEL action;
@public
  unsigned long long actionMask;
}
@end

static NSButton *pill;

@implementation NSButton

SETTER(ToolTip, toolTip)
SETTER(Target, target)

- (void)setAction:(SEL)selector {
  action = selector;
}

- (NSInteger)sendActionOn:(unsigned long long)mask {
  actionMask = mask;
  return 0;
}

// An item that has a menu sends no action (Apple, NSStatusItem's `menu`; github.com/caseymrm/menuet/pull/29).
- (void)performClick:(id)sender {
  if (statusMenu) [statusMenu track];
  else [target performSelector:action withObject:self];
}

- (void)setImage:(NSImage *)value {
  RequireMainThread();
  image = [value retain];
  Record(@"pill", [image look]);
}

- (void)setAccessibilityLabel:(NSString *)label {
  Record(@"label", @{@"label" : label});
}

- (id)window {
  return self;
}

- (id)screen {
  return [NSScreen mainScreen];
}

- (NSRect)frame {
  return RectSetting(@"pill", NSMakeRect(1000, 876, 40, 24));
}

// A test chooses what this says, since on macOS 26 it need not be true (steipete/CodexBar, MenuBarVisibilityWatcher.swift).
- (NSUInteger)occlusionState {
  return [Setting(@"pillHidden") boolValue] ? 0 : 2;
}

@end

@interface NSStatusItem : NSObject
@end

@implementation NSStatusItem

SETTER(Menu, statusMenu)

- (id)button {
  return pill ? pill : (pill = [NSButton new]);
}

- (void)setAutosaveName:(NSString *)name {
}

@end

@interface NSStatusBar : NSObject
@end

@implementation NSStatusBar

+ (id)systemStatusBar {
  return [[self new] autorelease];
}

// The bar does not retain the item (Apple, NSStatusBar's `statusItem(withLength:)`).
- (id)statusItemWithLength:(CGFloat)length {
  Record(@"status-item", @{});
  return [[NSStatusItem new] autorelease];
}

@end

@implementation NSEvent

+ (NSPoint)mouseLocation {
  return NSMakePoint(400, 300);
}

- (NSUInteger)type { return type; }
- (NSUInteger)modifierFlags { return modifierFlags; }

@end

@implementation User (Menus)

// On macOS 26 another process hosts the pill, so a test can have the click count as that one's first.
+ (void)clickPill:(NSDictionary *)act {
  currentEvent = [NSEvent new];
  currentEvent->type = [FIELD(act, "right") boolValue] ? RightMouseDown : LeftMouseDown;
  currentEvent->modifierFlags = [FIELD(act, "control") boolValue] ? ControlKey : 0;
  if ([FIELD(act, "seenElsewhereFirst") boolValue]) ClickAnotherApp();
  if (statusMenu || (pill->actionMask & (1 << currentEvent->type))) [pill performClick:nil];
}

+ (void)choose:(NSDictionary *)act {
  if (!openMenu) Fail(@"No menu is open");
  chosen = [[openMenu itemAt:FIELD(act, "positions")] retain];
  [openMenu cancelTracking];
}

+ (void)closeMenu:(NSDictionary *)act {
  [openMenu cancelTracking];
}

@end
