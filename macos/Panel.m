// Opens and closes the panel. It is unseen and takes no key until its page is ready, and gives way to the menu if
// that page fails. PanelWindow.m has the window, and PanelPage.m the web view.
#import "Beckon.h"

// A new page has to start WebKit's processes. One that was kept only has to fetch the sessions.
static const NSTimeInterval NewPageWithin = 4, KeptPageWithin = 1;
// A closed panel keeps its page for this long, and a failed one is not tried for this long.
static const NSTimeInterval KeepPageFor = 180, RestFor = 300;
// A click on the pill can reach the app twice: first as a click outside the panel, and then as the pill's own.
static const NSTimeInterval SameClick = 0.3;

@interface Panel () <PanelPageListener, NSWindowDelegate>
@end

@implementation Panel

- (id)initWithStatusBar:(StatusBar *)bar handler:(id<PanelHandler>)panelHandler {
  if (!(self = [super init])) return nil;
  statusBar = bar;
  handler = panelHandler;
  return self;
}

- (NSString *)problem {
  return problem;
}

- (void)show:(NSDictionary *)newView {
  NSDictionary *newCall = FIELD(newView, "call");
  BOOL isCalled = newCall && ![newCall isEqual:FIELD(view, "call")];
  KEEP(view, newView);
  if (!view) [self reset];
  if (state == PanelClosed && Now() - closedAt > KeepPageFor) [self dropPage];
  if (!isCalled) return;
  KEEP(call, newCall);
  if (Now() < restUntil) [self answerCall:problem];
  else [self openAt:FIELD(call, "place")];
}

// The panel is switched off, or the daemon has gone and the page's token with it. Either is a fresh start.
- (void)reset {
  [self close];
  [self dropPage];
  restUntil = 0;
  [self setProblem:nil];
}

- (void)toggle {
  if (state != PanelClosed) [self close];
  else if (!view || Now() < restUntil) [statusBar openMenuAtPill];
  else [self openAt:@""];
}

- (void)toggleByPill {
  if (Now() - dismissedAt > SameClick) [self toggle];
}

- (void)openAt:(NSString *)newPlace {
  KEEP(place, newPlace);
  [statusBar closeMenu];
  if (state == PanelShowing) {
    [page showPlace:place];
    [self answerCall:nil];
  } else if (pageHasDrawn) {
    [self waitFor:KeptPageWithin];
    [page showPlace:place];
  } else {
    [self loadPage];
  }
}

- (void)loadPage {
  [self dropPage];
  [self waitFor:NewPageWithin];
  page = [[PanelPage alloc] initWithPlace:place listener:self];
  [window hold:[page view]];
}

- (void)dropPage {
  [page discard];
  KEEP(page, (id)nil);
  pageHasDrawn = NO;
}

- (void)waitFor:(NSTimeInterval)seconds {
  state = PanelWaiting;
  if (!window) window = [[PanelWindow alloc] initWithDelegate:self];
  // If the panel was showing, this gives the keyboard back.
  [window orderOut:nil];
  [window waitUnder:[statusBar pillWindow]];
  // A monitor sees only other apps' clicks, and needs no permission for those.
  NSEventMask clicks = NSEventMaskLeftMouseDown | NSEventMaskRightMouseDown | NSEventMaskOtherMouseDown;
  if (!monitor) monitor = [[NSEvent addGlobalMonitorForEventsMatchingMask:clicks handler:^(NSEvent *event) { [self dismiss]; }] retain];
  RunLater(self, @selector(noteDeadline), seconds);
}

- (void)noteDeadline {
  if (state == PanelWaiting) [self replaceOrFail:@"Its page was not ready in time."];
}

// A page that once worked may only have gone stale, so a new one gets a try.
- (void)replaceOrFail:(NSString *)reason {
  if (pageHasDrawn && state != PanelClosed) [self loadPage];
  else [self pageFailed:reason];
}

- (void)reveal {
  state = PanelShowing;
  pageHasDrawn = YES;
  [window revealWithKeyboardIn:[page view]];
  [self answerCall:nil];
  [self setProblem:nil];
}

- (void)close {
  if (state == PanelClosed) return;
  state = PanelClosed;
  closedAt = Now();
  if (monitor) [NSEvent removeMonitor:monitor];
  KEEP(monitor, (id)nil);
  [window orderOut:nil];
  // A page that is still loading would miss the news, and run on unseen.
  if (pageHasDrawn) [page showPlace:nil];
  else [self dropPage];
  [self answerCall:nil];
}

- (void)dismiss {
  dismissedAt = Now();
  [self close];
}

- (void)windowDidResignKey:(NSNotification *)notification {
  if (state == PanelShowing) [self dismiss];
}

// The menu runs a loop of its own, which must not start inside a call from WebKit.
- (void)closeForMenu {
  [self close];
  RunLater(statusBar, @selector(openMenuAtPill), 0);
}

- (void)pageSaid:(NSDictionary *)message {
  NSString *type = FIELD(message, "type");
  if ([type isEqual:@"expired"]) [self replaceOrFail:@"The daemon refused its link."];
  if ([type isEqual:@"ready"] && state == PanelWaiting) [self reveal];
  if (state == PanelClosed) return;
  if ([type isEqual:@"close"]) [self close];
  if ([type isEqual:@"menu"]) [self closeForMenu];
  if ([type isEqual:@"activate"]) {
    id session = FIELD(message, "session");
    NSNumber *pid = session ? [FIELD(view, "apps") objectForKey:session] : nil;
    [handler performClick:[NSDictionary dictionaryWithObjectsAndKeys:pid, @"activate", nil]];
    [self close];
  }
}

- (void)pageFailed:(NSString *)reason {
  [self dropPage];
  // macOS ends hidden web processes when memory is short, and nobody is waiting for this one.
  if (state == PanelClosed) return;
  restUntil = Now() + RestFor;
  [self setProblem:reason];
  // The daemon takes its own call to the browser, where a menu would be in the way.
  BOOL wasCalled = call != nil;
  [self answerCall:reason];
  if (wasCalled) [self close];
  else [self closeForMenu];
}

- (void)answerCall:(NSString *)failure {
  if (call) TellDaemon(@"/v1/menu/actions", [NSDictionary dictionaryWithObjectsAndKeys:FIELD(call, "action"), @"id", failure, @"text", nil]);
  KEEP(call, (id)nil);
}

- (void)setProblem:(NSString *)reason {
  if (reason == problem) return;
  KEEP(problem, reason);
  [handler panelDidChange];
}

@end
