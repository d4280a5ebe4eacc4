// The menu bar app draws the view that the daemon serves, and posts clicks back. It decides nothing.
//
// The same code builds three ways: with Apple's SDK; with sdk/mini.h, to cross-build on Linux; and against
// tests/mac/fakes, to run on Linux. The last has GCC's runtime, so memory is managed by hand, and there are
// no subscripts.

#if defined(BECKON_MINI)
#import "sdk/mini.h"
#else
#import <AppKit/AppKit.h>
#import <Carbon/Carbon.h>
#import <QuartzCore/QuartzCore.h>
#import <UserNotifications/UserNotifications.h>
#import <WebKit/WebKit.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>
#endif

#define FIELD(object, name) [(object) objectForKey:@name]

// Replaces a retained instance variable.
#define KEEP(variable, value) do { id previous = (variable); (variable) = [(value) retain]; [previous release]; } while (0)

// A click is a row, hotkey or notification of the view: anything with `action`, `local` or `activate`.
@protocol ClickHandler <NSObject>
- (void)performClick:(NSDictionary *)click;
@end

@protocol NotificationsHandler <ClickHandler>
// The permission has changed, or more has been delivered.
- (void)notificationsDidChange;
- (void)performNotificationClick:(NSDictionary *)click;
@end

@protocol PillHandler <ClickHandler>
// A plain click, while the view has a panel.
- (void)performPillClick;
- (void)noteMenuOpening;
@end

@protocol PanelHandler <ClickHandler>
// The panel has failed, or works again.
- (void)panelDidChange;
@end

@protocol PanelPageListener <NSObject>
// Nil if the message is not a JSON object.
- (void)pageSaid:(NSDictionary *)message;
- (void)pageFailed:(NSString *)reason;
@end

// Daemon.m
// The path of a file in Beckon's folder.
const char *BeckonFile(NSString *name);
NSDictionary *ParseJson(NSData *data);
// Blocks. Nil if the daemon does not answer, or answers with an error.
NSDictionary *AskDaemon(NSString *route, NSDictionary *body);
// Both return at once. The first passes what `AskDaemon` gives to the target, on the main thread.
void AskDaemonLater(NSString *route, NSDictionary *body, id target, SEL selector);
void TellDaemon(NSString *route, NSDictionary *body);

// Drawing.m
NSImage *PillImage(NSDictionary *pill, NSDictionary *icons);
NSImage *RowImage(NSDictionary *icon);
NSImage *QrImage(NSArray *rows);

// EditMenu.m
void InstallEditMenu(void);

// Hotkeys.m. Gives the number that macOS refused.
int RegisterHotkeys(NSArray *hotkeys, id<ClickHandler> handler);

// Lock.m. If none does, this copy takes the lock.
BOOL AnotherCopyRuns(void);

// Permission.m
NSString *DescribeError(NSError *error);

// Prompt.m. Nil if the user cancels.
NSString *PromptForText(NSDictionary *prompt);

// RunLoop.m. The clock stands still during sleep. Both calls work while a menu or a prompt is open.
NSTimeInterval Now(void);
void RunOnMainThread(id target, SEL selector, id argument, BOOL wait);
// Replaces the same call, if one is pending.
void RunLater(id target, SEL selector, NSTimeInterval delay);

// SelfTest.m. Gives the exit status.
int SelfTest(NSString *selectorsFile);

@interface Supervisor : NSObject {
  NSTask *daemon;
  NSTimeInterval launchedAt, requestedAt, delay;
  BOOL wanted;
}
- (void)daemonAnswers;
- (void)daemonIsSilent;
// Whether the command line has just asked for the daemon.
- (BOOL)wasJustAsked;
- (void)launch;
- (void)terminate;
@end

@interface StatusBar : NSObject {
  id<PillHandler> handler;
  NSStatusItem *item;
  NSButton *button;
  NSMenu *menu;
  NSDictionary *view;
  BOOL menuIsOpen, menuIsStale;
}
- (id)initWithHandler:(id<PillHandler>)pillHandler;
- (void)show:(NSDictionary *)newView;
- (void)openMenu;
- (void)openMenuAtPill;
- (void)closeMenu;
- (BOOL)pillIsHidden;
// Nil while the pill is hidden.
- (NSWindow *)pillWindow;
@end

@interface PanelWindow : NSPanel
- (id)initWithDelegate:(id)delegate;
- (void)waitUnder:(NSWindow *)pill;
- (void)hold:(NSView *)view;
- (void)revealWithKeyboardIn:(NSView *)view;
@end

@interface PanelPage : NSObject {
  id<PanelPageListener> listener;
  WKWebView *webView;
  WKUserContentController *bridge;
  // The link without its fragment, which is the page's origin and a slash.
  NSString *home;
}
- (id)initWithPlace:(NSString *)place listener:(id<PanelPageListener>)pageListener;
- (NSView *)view;
// Nil tells the page that it is hidden.
- (void)showPlace:(NSString *)place;
// Lets go of the web view. The listener hears nothing more.
- (void)discard;
@end

@interface Panel : NSObject {
  id<PanelHandler> handler;
  StatusBar *statusBar;
  PanelWindow *window;
  PanelPage *page;
  enum { PanelClosed, PanelWaiting, PanelShowing } state;
  BOOL pageHasDrawn;
  // The panel's part of the view, and the daemon's call to open it until that is answered.
  NSDictionary *view, *call;
  NSString *place, *problem;
  id monitor;
  NSTimeInterval closedAt, dismissedAt, restUntil;
}
- (id)initWithStatusBar:(StatusBar *)bar handler:(id<PanelHandler>)panelHandler;
// Every answer of the daemon comes here, changed or not, which spares a closed panel a timer.
- (void)show:(NSDictionary *)newView;
- (void)toggle;
- (void)toggleByPill;
- (void)close;
// Why it last failed. Nil if it has worked since.
- (NSString *)problem;
@end

@interface Reopen : NSObject {
  StatusBar *statusBar;
  Supervisor *supervisor;
  NSTimeInterval ignoreUntil;
}
- (id)initWithStatusBar:(StatusBar *)bar supervisor:(Supervisor *)source;
- (void)noteEvent;
- (void)noteNotificationClick;
@end

@interface Permission : NSObject {
  id<NotificationsHandler> handler;
  UNUserNotificationCenter *center;
  NSDictionary *state;
  NSString *error;
  NSTimeInterval askAt, askDelay, watchUntil;
}
- (id)initWithCenter:(UNUserNotificationCenter *)system handler:(id<NotificationsHandler>)listener;
// The fields of a report, as of the last check.
- (NSDictionary *)state;
- (void)check;
// Checks often for a while, unless it is granted.
- (void)watch;
@end

@interface Notifications : NSObject {
  id<NotificationsHandler> handler;
  UNUserNotificationCenter *center;
  Permission *permission;
  NSArray *categories;
  // Identifiers: those in the view, which is nil until one comes, and those that macOS has accepted.
  NSSet *wanted;
  NSMutableSet *delivered;
}
- (id)initWithHandler:(id<NotificationsHandler>)listener;
- (void)show:(NSDictionary *)view;
- (Permission *)permission;
- (NSArray *)delivered;
@end

@interface QrWindow : NSObject {
  id<ClickHandler> handler;
  NSWindow *window;
  NSDictionary *shown;
}
- (id)initWithHandler:(id<ClickHandler>)clickHandler;
- (void)show:(NSDictionary *)qr;
@end

@interface Presence : NSObject {
  Notifications *notifications;
  StatusBar *statusBar;
  Panel *panel;
  NSInteger sequence;
  int refusedHotkeys;
  BOOL started, locked, asleep;
}
- (id)initWithNotifications:(Notifications *)source statusBar:(StatusBar *)bar panel:(Panel *)shown;
- (void)setRefusedHotkeys:(int)count;
- (void)daemonAnswers;
- (void)report;
@end

@interface App : NSObject <NotificationsHandler, PanelHandler, PillHandler> {
  Supervisor *supervisor;
  StatusBar *statusBar;
  Panel *panel;
  Notifications *notifications;
  QrWindow *qrWindow;
  Presence *presence;
  Reopen *reopen;
  NSDictionary *view, *offline;
  NSTimeInterval answeredAt;
}
@end

NSDictionary *OfflineView(void);
