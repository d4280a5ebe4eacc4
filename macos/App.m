// Polls the daemon for its view, and hands each part to whatever shows it.
#import "Beckon.h"

static const NSTimeInterval RetryDelay = 0.5;
// Notifications outlast a silence this long, since withdrawing them would have them announced again.
static const NSTimeInterval ShortSilence = 60;

// The one view that the daemon cannot supply.
NSDictionary *OfflineView(void) {
  const char *json =
      "{\"pill\": {\"icon\": \"off\", \"text\": \"off\", \"label\": \"Beckon is not running.\"},"
      " \"icons\": {\"off\": {\"outlines\": [[0, 0.4, 1, 0.4, 1, 0.6, 0, 0.6]]}},"
      " \"rows\": [{\"title\": \"Beckon's daemon is not answering\"},"
      "            {\"title\": \"Start It Now\", \"local\": \"start\"}, {},"
      "            {\"title\": \"Quit Beckon\", \"local\": \"quit\"}]}";
  return ParseJson([NSData dataWithBytes:json length:strlen(json)]);
}

@interface App () <NSApplicationDelegate>
@end

@implementation App

// Before the launch finishes, or macOS drops the click on a notification that launched the app.
- (void)applicationWillFinishLaunching:(NSNotification *)notification {
  notifications = [[Notifications alloc] initWithHandler:self];
}

- (void)applicationDidFinishLaunching:(NSNotification *)notification {
  // App Nap would slow the poll down.
  [[[NSProcessInfo processInfo] beginActivityWithOptions:NSActivityUserInitiatedAllowingIdleSystemSleep
                                                  reason:@"Watching agents"] retain];
  supervisor = [Supervisor new];
  statusBar = [[StatusBar alloc] initWithHandler:self];
  panel = [[Panel alloc] initWithStatusBar:statusBar handler:self];
  qrWindow = [[QrWindow alloc] initWithHandler:self];
  presence = [[Presence alloc] initWithNotifications:notifications statusBar:statusBar panel:panel];
  reopen = [[Reopen alloc] initWithStatusBar:statusBar supervisor:supervisor];
  InstallEditMenu();
  answeredAt = Now();
  offline = [OfflineView() retain];
  [statusBar show:offline];
  [NSThread detachNewThreadSelector:@selector(poll:) toTarget:self withObject:nil];
}

- (BOOL)applicationShouldHandleReopen:(NSApplication *)application hasVisibleWindows:(BOOL)hasWindows {
  [reopen noteEvent];
  return NO;
}

- (void)poll:(id)unused {
  NSString *version = nil;
  for (;;) {
    NSAutoreleasePool *pool = [NSAutoreleasePool new];
    NSDictionary *next = AskDaemon([NSString stringWithFormat:@"/v1/menu?after=%@", version ? version : @""], nil);
    KEEP(version, FIELD(next, "version"));
    RunOnMainThread(self, @selector(receive:), version ? next : nil, NO);
    if (!version) [NSThread sleepForTimeInterval:RetryDelay];
    [pool drain];
  }
}

- (void)receive:(NSDictionary *)received {
  NSDictionary *next = received ? received : offline;
  if (![next isEqual:view]) {
    if (!received) [statusBar closeMenu];
    [statusBar show:next];
    [qrWindow show:FIELD(next, "qr")];
    NSArray *hotkeys = FIELD(next, "hotkeys");
    if (![hotkeys isEqual:FIELD(view, "hotkeys")]) [presence setRefusedHotkeys:RegisterHotkeys(hotkeys, self)];
    KEEP(view, next);
  }
  [panel show:FIELD(next, "panel")];
  if (received || Now() - answeredAt > ShortSilence) [notifications show:next];
  if (received) {
    answeredAt = Now();
    [supervisor daemonAnswers];
    [presence daemonAnswers];
  } else {
    [supervisor daemonIsSilent];
  }
}

- (void)notificationsDidChange {
  [presence report];
}

- (void)panelDidChange {
  [presence report];
}

- (void)performPillClick {
  [panel toggleByPill];
}

- (void)noteMenuOpening {
  [panel close];
}

- (void)performNotificationClick:(NSDictionary *)click {
  [reopen noteNotificationClick];
  [self performClick:click];
}

- (void)performClick:(NSDictionary *)click {
  // Its view may be replaced while a menu or a prompt is open.
  [[click retain] autorelease];
  // Since macOS 14 another app can be brought forward reliably only while the click is being handled.
  int pid = [FIELD(click, "activate") intValue];
  if (pid) [[NSRunningApplication runningApplicationWithProcessIdentifier:pid] activateWithOptions:0];
  NSMutableDictionary *posted = [NSMutableDictionary dictionary];
  [posted setValue:FIELD(click, "action") forKey:@"id"];
  [posted setValue:FIELD(click, "button") forKey:@"button"];
  [posted setValue:FIELD(click, "text") forKey:@"text"];
  if (FIELD(click, "prompt")) {
    [posted setValue:PromptForText(FIELD(click, "prompt")) forKey:@"text"];
    if (!FIELD(posted, "text")) return;
  }

  NSString *local = FIELD(click, "local");
  if ([local isEqual:@"quit"]) {
    [notifications show:offline];
    if (FIELD(posted, "id")) AskDaemon(@"/v1/menu/actions", posted);
    [supervisor terminate];
    [[NSApplication sharedApplication] terminate:nil];
  }
  if (FIELD(posted, "id")) TellDaemon(@"/v1/menu/actions", posted);
  if ([local isEqual:@"show-menu"]) [statusBar openMenu];
  if ([local isEqual:@"toggle-panel"]) [panel toggle];
  if ([local isEqual:@"start"]) [supervisor launch];
}

@end
