// The application, the workspace around it, and the time since the user last touched anything.
#import "Rig.h"

NSString *const NSWorkspaceDidActivateApplicationNotification = @"NSWorkspaceDidActivateApplicationNotification";
NSString *const NSWorkspaceDidWakeNotification = @"NSWorkspaceDidWakeNotification";
NSString *const NSWorkspaceScreensDidWakeNotification = @"NSWorkspaceScreensDidWakeNotification";
NSString *const NSWorkspaceWillSleepNotification = @"NSWorkspaceWillSleepNotification";

@protocol ApplicationDelegate
- (void)applicationWillFinishLaunching:(NSNotification *)notification;
- (void)applicationDidFinishLaunching:(NSNotification *)notification;
- (BOOL)applicationShouldHandleReopen:(id)application hasVisibleWindows:(BOOL)hasWindows;
@end

static id<ApplicationDelegate> delegate;
static NSMenu *mainMenu;
static BOOL isActive;

@interface NSApplication : NSObject
@end

// GCC's runtime holds its one lock during +initialize, and GNUstep takes locks of its own there. Two threads that
// meet a class for the first time can therefore deadlock, so every class is met before there is a second thread.
static void InitialiseClasses(void) {
  int count = objc_getClassList(NULL, 0);
  Class classes[count];
  objc_getClassList(classes, count);
  for (int index = 0; index < count; index++) {
    Class class = classes[index];
    class_getMethodImplementation(class, @selector(class));
    class_getMethodImplementation(object_getClass(class), @selector(class));
  }
}

@implementation NSApplication

+ (id)sharedApplication {
  static id shared;
  if (!shared) InitialiseClasses();
  return shared ? shared : (shared = [self new]);
}

- (void)setDelegate:(id)value {
  delegate = value;
}

SETTER(MainMenu, mainMenu)

- (void)run {
  @autoreleasepool {
    [delegate applicationWillFinishLaunching:nil];
    [delegate applicationDidFinishLaunching:nil];
    Record(@"launched", @{});
  }
  RunLoopUntil(NSDefaultRunLoopMode, ^BOOL { return NO; });
}

- (id)currentEvent {
  return CurrentEvent();
}

- (void)terminate:(id)sender {
  exit(0);
}

- (void)activateIgnoringOtherApps:(BOOL)ignoring {
  isActive = YES;
}

@end

BOOL AppIsActive(void) { return isActive; }

void SendReopen(void) {
  Record(@"reopen", @{});
  [delegate applicationShouldHandleReopen:[NSApplication sharedApplication] hasVisibleWindows:NO];
}

@interface NSRunningApplication : NSObject {
  int pid;
}
@end

@implementation NSRunningApplication

+ (id)runningApplicationWithProcessIdentifier:(int)identifier {
  NSRunningApplication *application = [[self new] autorelease];
  application->pid = identifier;
  return application;
}

- (int)processIdentifier {
  return pid;
}

- (BOOL)activateWithOptions:(NSUInteger)options {
  isActive = NO;
  Record(@"activated", @{@"pid" : @(pid)});
  return YES;
}

@end

@interface NSWorkspace : NSObject
@end

@implementation NSWorkspace

+ (id)sharedWorkspace {
  return [[self new] autorelease];
}

// Its notifications never reach the default centre (Apple, NSWorkspace's `notificationCenter`).
- (NSNotificationCenter *)notificationCenter {
  static id center;
  return center ? center : (center = [NSNotificationCenter new]);
}

- (BOOL)openURL:(NSURL *)address {
  Record(@"browser", @{@"url" : [address absoluteString]});
  return YES;
}

- (id)frontmostApplication {
  int pid = [Setting(@"frontPid") intValue];
  return pid ? [NSRunningApplication runningApplicationWithProcessIdentifier:pid] : nil;
}

@end

double CGEventSourceSecondsSinceLastEventType(int state, unsigned type) { return [Setting(@"idleSeconds") doubleValue]; }

@implementation User (Application)

+ (void)reopen:(NSDictionary *)act {
  SendReopen();
}

+ (void)workspace:(NSDictionary *)act {
  [[[NSWorkspace sharedWorkspace] notificationCenter] postNotificationName:FIELD(act, "notification") object:nil];
}

// A text field has no Command keys of its own: they work only through an item of the main menu
// (github.com/syncthing/syncthing-macos/pull/4, github.com/mikker/LeaderKey/issues/13).
+ (void)pressCommand:(NSDictionary *)act {
  SEL action = [mainMenu actionForKey:FIELD(act, "key")];
  if (action && [FirstResponder() respondsToSelector:action]) [FirstResponder() performSelector:action withObject:nil];
}

@end
