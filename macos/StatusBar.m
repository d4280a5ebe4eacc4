// The pill and its menu.
#import "Beckon.h"

@interface StatusBar () <NSMenuDelegate>
- (NSMenuItem *)itemFor:(NSDictionary *)row;
@end

@implementation StatusBar

- (id)initWithHandler:(id<PillHandler>)pillHandler {
  if (!(self = [super init])) return nil;
  handler = pillHandler;
  menu = [[NSMenu alloc] initWithTitle:@"Beckon"];
  item = [[[NSStatusBar systemStatusBar] statusItemWithLength:NSVariableStatusItemLength] retain];
  // So that it stays where the user drags it, clear of the notch.
  [item setAutosaveName:@"Beckon"];
  [menu setDelegate:self];
  button = [item button];
  [button setTarget:self];
  [button setAction:@selector(clickPill:)];
  [button sendActionOn:NSEventMaskLeftMouseDown | NSEventMaskRightMouseDown];
  return self;
}

- (void)show:(NSDictionary *)newView {
  NSDictionary *pill = FIELD(newView, "pill");
  if (![pill isEqual:FIELD(view, "pill")]) {
    [button setImage:PillImage(pill, FIELD(newView, "icons"))];
    [button setToolTip:FIELD(pill, "label")];
    [button setAccessibilityLabel:FIELD(pill, "label")];
  }
  if (![FIELD(newView, "rows") isEqual:FIELD(view, "rows")]) menuIsStale = YES;
  KEEP(view, newView);
  [self routeClicks];
}

// An item that has a menu opens it on any click, and sends no action.
- (void)routeClicks {
  if (!menuIsOpen) [item setMenu:FIELD(view, "panel") ? nil : menu];
}

- (void)clickPill:(id)sender {
  NSEvent *event = [[NSApplication sharedApplication] currentEvent];
  if ([event type] == NSEventTypeRightMouseDown || ([event modifierFlags] & NSEventModifierFlagControl)) [self openMenuAtPill];
  else [handler performPillClick];
}

- (void)fill:(NSMenu *)target with:(NSArray *)rows {
  [target setAutoenablesItems:NO];
  while ([target numberOfItems] > 0) [target removeItemAtIndex:0];
  for (NSDictionary *row in rows) [target addItem:FIELD(row, "title") ? [self itemFor:row] : (id)[NSMenuItem separatorItem]];
}

- (NSMenuItem *)itemFor:(NSDictionary *)row {
  NSString *title = FIELD(row, "title"), *detail = FIELD(row, "detail");
  NSString *oneLine = detail ? [NSString stringWithFormat:@"%@   %@", title, detail] : title;
  NSMenuItem *entry = [[[NSMenuItem alloc] initWithTitle:oneLine action:NULL keyEquivalent:@""] autorelease];
  if (detail) [entry setAttributedTitle:[self title:title withDetail:detail]];
  if (FIELD(row, "icon")) [entry setImage:RowImage([FIELD(view, "icons") objectForKey:FIELD(row, "icon")])];
  if (FIELD(row, "rows")) {
    NSMenu *submenu = [[[NSMenu alloc] initWithTitle:title] autorelease];
    [self fill:submenu with:FIELD(row, "rows")];
    [entry setSubmenu:submenu];
  } else if (FIELD(row, "action") || FIELD(row, "local")) {
    [entry setRepresentedObject:row];
    [entry setTarget:self];
    [entry setAction:@selector(choose:)];
  } else {
    [entry setEnabled:NO];
  }
  return entry;
}

- (NSAttributedString *)title:(NSString *)title withDetail:(NSString *)detail {
  NSString *lines = [NSString stringWithFormat:@"%@\n%@", title, detail];
  NSMutableAttributedString *text = [[[NSMutableAttributedString alloc] initWithString:lines] autorelease];
  NSRange second = NSMakeRange([title length] + 1, [detail length]);
  [text addAttribute:NSFontAttributeName value:[NSFont menuFontOfSize:0] range:NSMakeRange(0, second.location)];
  [text addAttribute:NSFontAttributeName value:[NSFont menuFontOfSize:11] range:second];
  [text addAttribute:NSForegroundColorAttributeName value:[NSColor secondaryLabelColor] range:second];
  return text;
}

- (void)choose:(NSMenuItem *)entry {
  [handler performClick:[entry representedObject]];
}

// Rows are built only as the menu opens, so they never move under the pointer.
- (void)menuNeedsUpdate:(NSMenu *)opening {
  if (!menuIsStale || menuIsOpen) return;
  menuIsStale = NO;
  [self fill:menu with:FIELD(view, "rows")];
}

- (void)menuWillOpen:(NSMenu *)opening {
  menuIsOpen = YES;
  [handler noteMenuOpening];
}

- (void)menuDidClose:(NSMenu *)closed {
  menuIsOpen = NO;
  [self routeClicks];
}

// At the pointer, since the pill may be hidden.
- (void)openMenu {
  if (menuIsOpen) return;
  [self menuNeedsUpdate:menu];
  [menu popUpMenuPositioningItem:nil atLocation:[NSEvent mouseLocation] inView:nil];
}

- (void)openMenuAtPill {
  if (menuIsOpen || [self pillIsHidden]) return [self openMenu];
  [item setMenu:menu];
  [button performClick:nil];
  [self routeClicks];
}

// The notch, a crowded bar and System Settings all hide the pill without a word. This is only a hint: on
// macOS 26 Control Center hosts the pill, and its own window may not know.
- (BOOL)pillIsHidden {
  return ([[button window] occlusionState] & NSWindowOcclusionStateVisible) == 0;
}

- (NSWindow *)pillWindow {
  return [self pillIsHidden] ? nil : [button window];
}

- (void)closeMenu {
  if (menuIsOpen) [menu cancelTracking];
}

@end
