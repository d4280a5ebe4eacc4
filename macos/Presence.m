// Tells the daemon what only an app can see: what is in front, and whether anyone is there.
#import "Beckon.h"

@implementation Presence

- (id)initWithNotifications:(Notifications *)source statusBar:(StatusBar *)bar panel:(Panel *)shown {
  if (!(self = [super init])) return nil;
  notifications = source;
  statusBar = bar;
  panel = shown;
  NSNotificationCenter *workspace = [[NSWorkspace sharedWorkspace] notificationCenter];
  for (NSString *name in [NSArray arrayWithObjects:NSWorkspaceDidActivateApplicationNotification,
                                                   NSWorkspaceWillSleepNotification, NSWorkspaceDidWakeNotification, nil]) {
    [workspace addObserver:self selector:@selector(observe:) name:name object:nil];
  }
  // Without this behaviour, an app in the background is told only once it becomes active.
  for (NSString *name in [NSArray arrayWithObjects:@"com.apple.screenIsLocked", @"com.apple.screenIsUnlocked", nil]) {
    [[NSDistributedNotificationCenter defaultCenter] addObserver:self selector:@selector(observe:) name:name object:nil
                                              suspensionBehavior:NSNotificationSuspensionBehaviorDeliverImmediately];
  }
  return self;
}

- (void)observe:(NSNotification *)notification {
  NSString *name = [notification name];
  if ([name isEqual:NSWorkspaceWillSleepNotification]) asleep = YES;
  if ([name isEqual:NSWorkspaceDidWakeNotification]) asleep = NO;
  if ([name isEqual:@"com.apple.screenIsLocked"]) locked = YES;
  if ([name isEqual:@"com.apple.screenIsUnlocked"]) locked = NO;
  // The user may have gone to System Settings.
  [[notifications permission] watch];
  [self report];
}

- (void)setRefusedHotkeys:(int)count {
  refusedHotkeys = count;
}

- (void)daemonAnswers {
  started = YES;
  [[notifications permission] check];
  [self report];
}

- (void)report {
  // The first view must hold nothing that was meant for this copy of the app: see Notifications.m.
  if (!started) return;
  NSMutableDictionary *report = [NSMutableDictionary dictionaryWithDictionary:[[notifications permission] state]];
  [report setValue:[NSNumber numberWithInteger:getpid()] forKey:@"pid"];
  [report setValue:[NSNumber numberWithInteger:++sequence] forKey:@"sequence"];
  [report setValue:[NSNumber numberWithBool:locked] forKey:@"locked"];
  [report setValue:[NSNumber numberWithBool:asleep] forKey:@"asleep"];
  [report setValue:[NSNumber numberWithInteger:refusedHotkeys] forKey:@"refusedHotkeys"];
  [report setValue:[NSNumber numberWithBool:[statusBar pillIsHidden]] forKey:@"pillHidden"];
  [report setValue:[NSNumber numberWithBool:YES] forKey:@"hasPanel"];
  [report setValue:[panel problem] forKey:@"panelProblem"];
  [report setValue:[notifications delivered] forKey:@"delivered"];
  int frontmost = [[[NSWorkspace sharedWorkspace] frontmostApplication] processIdentifier];
  double idle = CGEventSourceSecondsSinceLastEventType(kCGEventSourceStateCombinedSessionState, kCGAnyInputEventType);
  [report setValue:[NSNumber numberWithInteger:frontmost] forKey:@"frontmostPid"];
  [report setValue:[NSNumber numberWithInteger:(NSInteger)idle] forKey:@"idleSeconds"];
  TellDaemon(@"/v1/menu/presence", report);
}

@end
