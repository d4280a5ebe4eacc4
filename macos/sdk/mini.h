// The part of Apple's SDK that the app uses, so that Linux can cross-build it without the SDK.
// scripts/macos/check-sdk.ts compares every class, method, enum and function here with Apple's metadata.
// Keep to one declaration a line. Protocols list only what the app implements, and as required unless two
// classes share one, so that a misspelt delegate method does not compile. An enum with no type is a constant
// that the metadata names but gives no value for. The tests' build for Linux takes the sections from AppKit
// on as its headers.

// C. The metadata has no widths or macro values: these were checked by eye.
#define NULL ((void *)0)
#define nil ((id)0)
#define YES ((BOOL)1)
#define NO ((BOOL)0)
#if __OBJC_BOOL_IS_BOOL
typedef _Bool BOOL;
#else
typedef signed char BOOL;
#endif
typedef unsigned long size_t, NSUInteger;
typedef long ssize_t, NSInteger;
typedef double CGFloat, NSTimeInterval;

#define AF_UNIX 1
#define SOCK_STREAM 1
#define SOL_SOCKET 0xffff
#define SO_RCVTIMEO 0x1006
#define SIGPIPE 13
#define SIGTERM 15
#define SIG_IGN ((void (*)(int))1)
#define F_OK 0
#define X_OK 1
#define O_RDWR 0x2
#define O_CREAT 0x200
#define O_CLOEXEC 0x1000000
#define LOCK_EX 2
#define LOCK_NB 4
#define EWOULDBLOCK 35
#define errno (*__error())
struct sockaddr;
struct sockaddr_un { unsigned char sun_len, sun_family; char sun_path[104]; };
struct timeval { long tv_sec; int tv_usec; };
extern int *__error(void);
extern void _exit(int status);
extern int access(const char *path, int mode);
extern int chdir(const char *path);
extern int close(int file);
extern int connect(int file, const struct sockaddr *address, unsigned length);
extern int dprintf(int file, const char *format, ...);
extern int flock(int file, int operation);
extern int ftruncate(int file, long length);
extern char *getenv(const char *name);
extern int getpid(void);
extern int open(const char *path, int flags, ...);
extern int printf(const char *format, ...);
extern ssize_t read(int file, void *buffer, size_t length);
extern int setsockopt(int file, int level, int name, const void *value, unsigned length);
typedef void (*SignalHandler)(int);
extern SignalHandler signal(int number, SignalHandler handler);
extern int socket(int domain, int type, int protocol);
extern int strcmp(const char *a, const char *b);
extern size_t strlen(const char *text);
extern char *strstr(const char *text, const char *part);
extern long strtol(const char *text, char **end, int base);
extern int unlink(const char *path);
extern ssize_t write(int file, const void *buffer, size_t length);

typedef struct CGPoint { CGFloat x, y; } NSPoint;
typedef struct CGSize { CGFloat width, height; } NSSize;
typedef struct CGRect { NSPoint origin; NSSize size; } NSRect;
typedef struct _NSRange { NSUInteger location, length; } NSRange;
static inline NSPoint NSMakePoint(CGFloat x, CGFloat y) { return (NSPoint){x, y}; }
static inline NSSize NSMakeSize(CGFloat width, CGFloat height) { return (NSSize){width, height}; }
static inline NSRect NSMakeRect(CGFloat x, CGFloat y, CGFloat width, CGFloat height) { return (NSRect){{x, y}, {width, height}}; }
static inline NSRange NSMakeRange(NSUInteger location, NSUInteger length) { return (NSRange){location, length}; }

// Foundation
@class NSString, NSArray, NSData, NSDictionary, NSError;
enum { NSUTF8StringEncoding = 4 };
enum { NSURLErrorCancelled = -999 };
typedef enum : unsigned long long { NSActivityUserInitiatedAllowingIdleSystemSleep = 15728639 } NSActivityOptions;
typedef enum : NSUInteger { NSNotificationSuspensionBehaviorDeliverImmediately = 4 } NSNotificationSuspensionBehavior;
typedef struct { unsigned long state; id *itemsPtr; unsigned long *mutationsPtr; unsigned long extra[5]; } NSFastEnumerationState;
extern NSString *const NSDefaultRunLoopMode;
extern NSString *const NSRunLoopCommonModes;
extern Class NSClassFromString(NSString *name);
extern NSString *NSHomeDirectory(void);
extern SEL NSSelectorFromString(NSString *name);

@protocol NSObject
@end
__attribute__((objc_root_class))
@interface NSObject <NSObject>
+ (instancetype)alloc;
+ (instancetype)new;
+ (Class)class;
+ (BOOL)instancesRespondToSelector:(SEL)selector;
+ (void)cancelPreviousPerformRequestsWithTarget:(id)target selector:(SEL)selector object:(id)object;
- (instancetype)init;
- (instancetype)retain;
- (instancetype)autorelease;
- (void)release;
- (void)dealloc;
- (BOOL)isEqual:(id)other;
- (BOOL)isKindOfClass:(Class)kind;
- (BOOL)respondsToSelector:(SEL)selector;
- (void)performSelectorOnMainThread:(SEL)selector withObject:(id)object waitUntilDone:(BOOL)wait modes:(NSArray *)modes;
- (void)performSelector:(SEL)selector withObject:(id)object afterDelay:(NSTimeInterval)delay inModes:(NSArray *)modes;
@end
@interface NSError : NSObject
- (NSString *)localizedDescription;
- (NSString *)domain;
- (NSInteger)code;
@end
@interface NSAutoreleasePool : NSObject
- (void)drain;
@end
@interface NSString : NSObject
+ (instancetype)stringWithFormat:(NSString *)format, ...;
+ (instancetype)stringWithUTF8String:(const char *)text;
+ (instancetype)stringWithContentsOfFile:(NSString *)path encoding:(NSUInteger)encoding error:(NSError **)error;
- (instancetype)initWithData:(NSData *)data encoding:(NSUInteger)encoding;
- (NSData *)dataUsingEncoding:(NSUInteger)encoding;
- (NSUInteger)length;
- (const char *)UTF8String;
- (const char *)fileSystemRepresentation;
- (BOOL)hasPrefix:(NSString *)prefix;
- (BOOL)hasSuffix:(NSString *)suffix;
- (NSArray *)componentsSeparatedByString:(NSString *)separator;
- (NSString *)stringByAppendingPathComponent:(NSString *)name;
- (NSSize)sizeWithAttributes:(NSDictionary *)attributes;
- (void)drawAtPoint:(NSPoint)point withAttributes:(NSDictionary *)attributes;
@end
@interface NSAttributedString : NSObject
- (instancetype)initWithString:(NSString *)text;
@end
@interface NSMutableAttributedString : NSAttributedString
- (void)addAttribute:(NSString *)name value:(id)value range:(NSRange)range;
@end
@interface NSNumber : NSObject
+ (NSNumber *)numberWithBool:(BOOL)value;
+ (NSNumber *)numberWithInteger:(NSInteger)value;
- (BOOL)boolValue;
- (int)intValue;
- (double)doubleValue;
@end
@interface NSData : NSObject
+ (instancetype)data;
+ (instancetype)dataWithBytes:(const void *)bytes length:(NSUInteger)length;
- (const void *)bytes;
- (NSUInteger)length;
@end
@interface NSMutableData : NSData
- (void)appendBytes:(const void *)bytes length:(NSUInteger)length;
- (void)appendData:(NSData *)data;
@end
@interface NSArray : NSObject
+ (instancetype)array;
+ (instancetype)arrayWithObjects:(id)first, ...;
- (NSUInteger)count;
- (id)objectAtIndex:(NSUInteger)index;
- (NSUInteger)countByEnumeratingWithState:(NSFastEnumerationState *)state objects:(id *)buffer count:(NSUInteger)length;
@end
@interface NSMutableArray : NSArray
- (void)addObject:(id)object;
@end
@interface NSDictionary : NSObject
+ (instancetype)dictionary;
+ (instancetype)dictionaryWithDictionary:(NSDictionary *)other;
+ (instancetype)dictionaryWithObjectsAndKeys:(id)first, ...;
- (id)objectForKey:(id)key;
@end
@interface NSMutableDictionary : NSDictionary
- (void)setValue:(id)value forKey:(NSString *)key;
@end
@interface NSSet : NSObject
+ (instancetype)set;
- (NSArray *)allObjects;
- (BOOL)containsObject:(id)object;
- (NSSet *)setByAddingObjectsFromSet:(NSSet *)other;
- (NSUInteger)countByEnumeratingWithState:(NSFastEnumerationState *)state objects:(id *)buffer count:(NSUInteger)length;
@end
@interface NSMutableSet : NSSet
- (void)addObject:(id)object;
- (void)removeObject:(id)object;
@end
@interface NSJSONSerialization : NSObject
+ (id)JSONObjectWithData:(NSData *)data options:(NSUInteger)options error:(NSError **)error;
+ (NSData *)dataWithJSONObject:(id)object options:(NSUInteger)options error:(NSError **)error;
@end
@interface NSURL : NSObject
+ (instancetype)URLWithString:(NSString *)text;
- (NSString *)absoluteString;
@end
@interface NSURLRequest : NSObject
+ (instancetype)requestWithURL:(NSURL *)address;
- (NSURL *)URL;
@end
@interface NSBundle : NSObject
+ (NSBundle *)mainBundle;
- (NSString *)bundleIdentifier;
- (NSString *)bundlePath;
- (NSString *)pathForResource:(NSString *)name ofType:(NSString *)extension;
@end
@interface NSProcessInfo : NSObject
+ (NSProcessInfo *)processInfo;
- (NSTimeInterval)systemUptime;
- (id)beginActivityWithOptions:(NSActivityOptions)options reason:(NSString *)reason;
@end
@interface NSThread : NSObject
+ (void)detachNewThreadSelector:(SEL)selector toTarget:(id)target withObject:(id)object;
+ (void)sleepForTimeInterval:(NSTimeInterval)seconds;
@end
@interface NSTask : NSObject
- (void)setLaunchPath:(NSString *)path;
- (void)setArguments:(NSArray *)arguments;
- (void)launch;
- (void)terminate;
- (BOOL)isRunning;
- (int)terminationStatus;
@end
@interface NSNotification : NSObject
- (NSString *)name;
@end
@interface NSNotificationCenter : NSObject
- (void)addObserver:(id)observer selector:(SEL)selector name:(NSString *)name object:(id)object;
@end
@interface NSDistributedNotificationCenter : NSNotificationCenter
+ (NSDistributedNotificationCenter *)defaultCenter;
- (void)addObserver:(id)observer selector:(SEL)selector name:(NSString *)name object:(NSString *)object suspensionBehavior:(NSNotificationSuspensionBehavior)behavior;
@end

// AppKit
@class CALayer, NSApplication, NSEvent, NSMenu, NSWindow;
enum { NSVariableStatusItemLength = -1 };
enum { NSStatusWindowLevel = 25 };
typedef enum : NSUInteger { NSEventTypeRightMouseDown = 3 } NSEventType;
typedef enum : unsigned long long { NSEventMaskLeftMouseDown = 2, NSEventMaskRightMouseDown = 8, NSEventMaskOtherMouseDown = 33554432 } NSEventMask;
typedef enum : NSUInteger { NSEventModifierFlagControl = 262144 } NSEventModifierFlags;
typedef enum : NSUInteger { NSViewWidthSizable = 2, NSViewHeightSizable = 16 } NSAutoresizingMaskOptions;
typedef enum : NSUInteger { NSWindowCollectionBehaviorCanJoinAllSpaces = 1, NSWindowCollectionBehaviorFullScreenAuxiliary = 256 } NSWindowCollectionBehavior;
typedef enum : NSUInteger { NSWindowOcclusionStateVisible = 2 } NSWindowOcclusionState;
typedef enum : NSUInteger { NSWindowStyleMaskBorderless = 0, NSWindowStyleMaskTitled = 1, NSWindowStyleMaskClosable = 2, NSWindowStyleMaskNonactivatingPanel = 128 } NSWindowStyleMask;
typedef enum : NSUInteger { NSBackingStoreBuffered = 2 } NSBackingStoreType;
typedef enum : NSUInteger { NSWindingRuleEvenOdd = 1 } NSWindingRule;
extern NSString *const NSEventTrackingRunLoopMode;
extern NSString *const NSModalPanelRunLoopMode;
extern NSString *const NSFontAttributeName;
extern NSString *const NSForegroundColorAttributeName;
extern NSString *const NSWorkspaceDidActivateApplicationNotification;
extern NSString *const NSWorkspaceDidWakeNotification;
extern NSString *const NSWorkspaceScreensDidWakeNotification;
extern NSString *const NSWorkspaceWillSleepNotification;

@protocol NSApplicationDelegate
- (void)applicationWillFinishLaunching:(NSNotification *)notification;
- (void)applicationDidFinishLaunching:(NSNotification *)notification;
- (BOOL)applicationShouldHandleReopen:(NSApplication *)application hasVisibleWindows:(BOOL)hasWindows;
@end
@protocol NSMenuDelegate
- (void)menuNeedsUpdate:(NSMenu *)menu;
- (void)menuWillOpen:(NSMenu *)menu;
- (void)menuDidClose:(NSMenu *)menu;
@end
@protocol NSWindowDelegate
@optional
- (void)windowWillClose:(NSNotification *)notification;
- (void)windowDidResignKey:(NSNotification *)notification;
@end
@interface NSApplication : NSObject
+ (NSApplication *)sharedApplication;
- (void)setDelegate:(id)delegate;
- (void)setMainMenu:(NSMenu *)menu;
- (void)run;
- (NSEvent *)currentEvent;
- (void)terminate:(id)sender;
- (void)activateIgnoringOtherApps:(BOOL)ignoring;
@end
@interface NSRunningApplication : NSObject
+ (instancetype)runningApplicationWithProcessIdentifier:(int)pid;
- (int)processIdentifier;
- (BOOL)activateWithOptions:(NSUInteger)options;
@end
@interface NSWorkspace : NSObject
+ (NSWorkspace *)sharedWorkspace;
- (NSNotificationCenter *)notificationCenter;
- (NSRunningApplication *)frontmostApplication;
- (BOOL)openURL:(NSURL *)address;
@end
@interface NSEvent : NSObject
+ (NSPoint)mouseLocation;
+ (id)addGlobalMonitorForEventsMatchingMask:(NSEventMask)mask handler:(void (^)(NSEvent *))handler;
+ (void)removeMonitor:(id)monitor;
- (NSEventType)type;
- (NSEventModifierFlags)modifierFlags;
@end
@interface NSScreen : NSObject
+ (NSScreen *)mainScreen;
- (NSRect)visibleFrame;
@end
@interface NSColor : NSObject
+ (NSColor *)colorWithDeviceRed:(CGFloat)red green:(CGFloat)green blue:(CGFloat)blue alpha:(CGFloat)alpha;
+ (NSColor *)secondaryLabelColor;
+ (NSColor *)clearColor;
- (void)set;
- (CGFloat)redComponent;
- (CGFloat)greenComponent;
@end
@interface NSFont : NSObject
+ (NSFont *)boldSystemFontOfSize:(CGFloat)size;
+ (NSFont *)menuFontOfSize:(CGFloat)size;
@end
@interface NSBezierPath : NSObject
+ (NSBezierPath *)bezierPath;
+ (NSBezierPath *)bezierPathWithRoundedRect:(NSRect)area xRadius:(CGFloat)x yRadius:(CGFloat)y;
+ (void)fillRect:(NSRect)area;
- (void)setWindingRule:(NSWindingRule)rule;
- (void)moveToPoint:(NSPoint)point;
- (void)lineToPoint:(NSPoint)point;
- (void)closePath;
- (void)fill;
@end
@interface NSImage : NSObject
+ (instancetype)imageWithSize:(NSSize)size flipped:(BOOL)flipped drawingHandler:(BOOL (^)(NSRect))handler;
- (NSSize)size;
- (void)setTemplate:(BOOL)isTemplate;
- (NSData *)TIFFRepresentation;
@end
@interface NSBitmapImageRep : NSObject
+ (instancetype)imageRepWithData:(NSData *)data;
- (NSInteger)pixelsWide;
- (NSColor *)colorAtX:(NSInteger)x y:(NSInteger)y;
@end
@interface NSView : NSObject
- (instancetype)initWithFrame:(NSRect)frame;
- (NSWindow *)window;
- (NSRect)bounds;
- (void)setFrame:(NSRect)frame;
- (void)setAutoresizingMask:(NSAutoresizingMaskOptions)mask;
- (void)setWantsLayer:(BOOL)wants;
- (CALayer *)layer;
- (BOOL)acceptsFirstMouse:(NSEvent *)event;
- (void)addSubview:(NSView *)view;
- (void)removeFromSuperview;
- (void)setToolTip:(NSString *)text;
- (void)setAccessibilityLabel:(NSString *)label;
@end
@interface NSCell : NSObject
- (void)setWraps:(BOOL)wraps;
@end
@interface NSButton : NSView
- (void)setTarget:(id)target;
- (void)setAction:(SEL)action;
- (NSInteger)sendActionOn:(NSEventMask)mask;
- (void)performClick:(id)sender;
- (void)setImage:(NSImage *)image;
@end
@interface NSImageView : NSView
- (void)setImage:(NSImage *)image;
@end
@interface NSTextField : NSView
- (NSCell *)cell;
- (NSString *)stringValue;
- (void)setStringValue:(NSString *)text;
- (void)setEditable:(BOOL)editable;
- (void)setSelectable:(BOOL)selectable;
- (void)setBezeled:(BOOL)bezeled;
- (void)setDrawsBackground:(BOOL)draws;
@end
@interface NSWindow : NSObject
- (instancetype)initWithContentRect:(NSRect)area styleMask:(NSWindowStyleMask)style backing:(NSBackingStoreType)backing defer:(BOOL)defer;
- (NSView *)contentView;
- (NSWindowOcclusionState)occlusionState;
- (void)setTitle:(NSString *)title;
- (void)setDelegate:(id)delegate;
- (void)setReleasedWhenClosed:(BOOL)released;
- (void)center;
- (void)makeKeyAndOrderFront:(id)sender;
- (void)orderOut:(id)sender;
- (void)setInitialFirstResponder:(NSView *)view;
- (BOOL)makeFirstResponder:(NSView *)view;
- (BOOL)canBecomeKeyWindow;
- (NSScreen *)screen;
- (NSRect)frame;
- (void)setFrame:(NSRect)frame display:(BOOL)display;
- (void)setLevel:(NSInteger)level;
- (void)setCollectionBehavior:(NSWindowCollectionBehavior)behavior;
- (void)setHidesOnDeactivate:(BOOL)hides;
- (void)setOpaque:(BOOL)opaque;
- (void)setBackgroundColor:(NSColor *)colour;
- (void)setHasShadow:(BOOL)hasShadow;
- (void)invalidateShadow;
- (void)setAlphaValue:(CGFloat)alpha;
- (void)setIgnoresMouseEvents:(BOOL)ignores;
- (void)orderFrontRegardless;
@end
@interface NSPanel : NSWindow
@end
#define NSAlertFirstButtonReturn 1000
@interface NSAlert : NSObject
- (void)setMessageText:(NSString *)text;
- (NSButton *)addButtonWithTitle:(NSString *)title;
- (void)setAccessoryView:(NSView *)view;
- (NSWindow *)window;
- (NSInteger)runModal;
@end
@interface NSMenuItem : NSObject
+ (NSMenuItem *)separatorItem;
- (instancetype)initWithTitle:(NSString *)title action:(SEL)action keyEquivalent:(NSString *)key;
- (id)representedObject;
- (void)setRepresentedObject:(id)object;
- (void)setAttributedTitle:(NSAttributedString *)title;
- (void)setImage:(NSImage *)image;
- (void)setSubmenu:(NSMenu *)menu;
- (void)setTarget:(id)target;
- (void)setAction:(SEL)action;
- (void)setEnabled:(BOOL)enabled;
@end
@interface NSMenu : NSObject
- (instancetype)initWithTitle:(NSString *)title;
- (void)setDelegate:(id)delegate;
- (void)setAutoenablesItems:(BOOL)automatic;
- (NSInteger)numberOfItems;
- (void)addItem:(NSMenuItem *)item;
- (void)removeItemAtIndex:(NSInteger)index;
- (BOOL)popUpMenuPositioningItem:(NSMenuItem *)item atLocation:(NSPoint)location inView:(NSView *)view;
- (void)cancelTracking;
@end
@interface NSStatusItem : NSObject
- (NSButton *)button;
- (void)setMenu:(NSMenu *)menu;
- (void)setAutosaveName:(NSString *)name;
@end
@interface NSStatusBar : NSObject
+ (NSStatusBar *)systemStatusBar;
- (NSStatusItem *)statusItemWithLength:(CGFloat)length;
@end

// QuartzCore
@interface CALayer : NSObject
- (void)setCornerRadius:(CGFloat)radius;
- (void)setMasksToBounds:(BOOL)masks;
@end

// WebKit
@class WKNavigation, WKNavigationAction, WKScriptMessage, WKUserContentController, WKWebView;
typedef enum : NSInteger { WKNavigationActionPolicyCancel = 0, WKNavigationActionPolicyAllow = 1 } WKNavigationActionPolicy;
typedef enum : NSInteger { WKNavigationTypeLinkActivated = 0 } WKNavigationType;

@protocol WKNavigationDelegate
- (void)webView:(WKWebView *)view decidePolicyForNavigationAction:(WKNavigationAction *)action decisionHandler:(void (^)(WKNavigationActionPolicy))decide;
- (void)webView:(WKWebView *)view didFailProvisionalNavigation:(WKNavigation *)navigation withError:(NSError *)error;
- (void)webView:(WKWebView *)view didFailNavigation:(WKNavigation *)navigation withError:(NSError *)error;
- (void)webViewWebContentProcessDidTerminate:(WKWebView *)view;
@end
@protocol WKScriptMessageHandler
- (void)userContentController:(WKUserContentController *)controller didReceiveScriptMessage:(WKScriptMessage *)message;
@end
@interface WKSecurityOrigin : NSObject
- (NSString *)protocol;
- (NSString *)host;
- (NSInteger)port;
@end
@interface WKFrameInfo : NSObject
- (BOOL)isMainFrame;
- (WKSecurityOrigin *)securityOrigin;
@end
@interface WKScriptMessage : NSObject
- (id)body;
- (WKFrameInfo *)frameInfo;
@end
@interface WKNavigationAction : NSObject
- (NSURLRequest *)request;
- (WKFrameInfo *)targetFrame;
- (WKNavigationType)navigationType;
@end
@interface WKUserContentController : NSObject
- (void)addScriptMessageHandler:(id)handler name:(NSString *)name;
- (void)removeScriptMessageHandlerForName:(NSString *)name;
@end
@interface WKWebsiteDataStore : NSObject
+ (WKWebsiteDataStore *)nonPersistentDataStore;
@end
@interface WKPreferences : NSObject
- (void)setTabFocusesLinks:(BOOL)focuses;
@end
@interface WKWebViewConfiguration : NSObject
- (WKPreferences *)preferences;
- (WKUserContentController *)userContentController;
- (void)setWebsiteDataStore:(WKWebsiteDataStore *)store;
@end
@interface WKWebView : NSView
- (instancetype)initWithFrame:(NSRect)frame configuration:(WKWebViewConfiguration *)configuration;
- (void)setNavigationDelegate:(id)delegate;
- (WKNavigation *)loadRequest:(NSURLRequest *)request;
- (void)evaluateJavaScript:(NSString *)script completionHandler:(void (^)(id, NSError *))finish;
@end

// UserNotifications
@class UNNotification, UNNotificationResponse, UNUserNotificationCenter;
typedef enum : NSUInteger { UNAuthorizationOptionSound = 2, UNAuthorizationOptionAlert = 4 } UNAuthorizationOptions;
typedef enum : NSInteger { UNAlertStyleBanner = 1, UNAlertStyleAlert = 2 } UNAlertStyle;
typedef enum : NSInteger { UNAuthorizationStatusDenied = 1, UNAuthorizationStatusAuthorized = 2 } UNAuthorizationStatus;
typedef enum : NSUInteger { UNNotificationActionOptionAuthenticationRequired = 1 } UNNotificationActionOptions;
typedef enum : NSUInteger { UNNotificationPresentationOptionSound = 2, UNNotificationPresentationOptionList = 8, UNNotificationPresentationOptionBanner = 16 } UNNotificationPresentationOptions;
extern NSString *const UNNotificationDefaultActionIdentifier;

@protocol UNUserNotificationCenterDelegate
- (void)userNotificationCenter:(UNUserNotificationCenter *)center willPresentNotification:(UNNotification *)notification withCompletionHandler:(void (^)(UNNotificationPresentationOptions))finish;
- (void)userNotificationCenter:(UNUserNotificationCenter *)center didReceiveNotificationResponse:(UNNotificationResponse *)response withCompletionHandler:(void (^)(void))finish;
@end
@interface UNNotificationSound : NSObject
+ (UNNotificationSound *)defaultSound;
+ (instancetype)soundNamed:(NSString *)name;
@end
@interface UNNotificationContent : NSObject
- (NSDictionary *)userInfo;
@end
@interface UNMutableNotificationContent : UNNotificationContent
- (void)setTitle:(NSString *)title;
- (void)setBody:(NSString *)body;
- (void)setSound:(UNNotificationSound *)sound;
- (void)setCategoryIdentifier:(NSString *)identifier;
- (void)setUserInfo:(NSDictionary *)info;
@end
@interface UNNotificationRequest : NSObject
+ (instancetype)requestWithIdentifier:(NSString *)identifier content:(UNNotificationContent *)content trigger:(id)trigger;
- (NSString *)identifier;
- (UNNotificationContent *)content;
@end
@interface UNNotification : NSObject
- (UNNotificationRequest *)request;
@end
@interface UNNotificationResponse : NSObject
- (UNNotification *)notification;
- (NSString *)actionIdentifier;
@end
@interface UNTextInputNotificationResponse : UNNotificationResponse
- (NSString *)userText;
@end
@interface UNNotificationAction : NSObject
+ (instancetype)actionWithIdentifier:(NSString *)identifier title:(NSString *)title options:(UNNotificationActionOptions)options;
@end
@interface UNTextInputNotificationAction : UNNotificationAction
+ (instancetype)actionWithIdentifier:(NSString *)identifier title:(NSString *)title options:(UNNotificationActionOptions)options textInputButtonTitle:(NSString *)send textInputPlaceholder:(NSString *)placeholder;
@end
@interface UNNotificationCategory : NSObject
+ (instancetype)categoryWithIdentifier:(NSString *)identifier actions:(NSArray *)actions intentIdentifiers:(NSArray *)intents options:(NSUInteger)options;
@end
@interface UNNotificationSettings : NSObject
- (UNAuthorizationStatus)authorizationStatus;
- (UNAlertStyle)alertStyle;
@end
@interface UNUserNotificationCenter : NSObject
+ (UNUserNotificationCenter *)currentNotificationCenter;
- (void)setDelegate:(id)delegate;
- (void)requestAuthorizationWithOptions:(UNAuthorizationOptions)options completionHandler:(void (^)(BOOL, NSError *))finish;
- (void)getNotificationSettingsWithCompletionHandler:(void (^)(UNNotificationSettings *))finish;
- (void)setNotificationCategories:(NSSet *)categories;
- (void)addNotificationRequest:(UNNotificationRequest *)request withCompletionHandler:(void (^)(NSError *))finish;
- (void)removeDeliveredNotificationsWithIdentifiers:(NSArray *)identifiers;
- (void)getDeliveredNotificationsWithCompletionHandler:(void (^)(NSArray *))finish;
@end

// CoreGraphics
typedef unsigned int UInt32;
#define kCGAnyInputEventType (~0u)
typedef enum : int { kCGEventSourceStateCombinedSessionState = 0 } CGEventSourceStateID;
extern double CGEventSourceSecondsSinceLastEventType(CGEventSourceStateID state, UInt32 type);

// Carbon
typedef int OSStatus;
enum { kEventClassKeyboard = 'keyb' };
enum { kEventHotKeyPressed = 5 };
enum { kEventParamDirectObject = '----' };
enum { typeEventHotKeyID = 'hkid' };
typedef struct Opaque *EventRef, *EventTargetRef, *EventHandlerRef, *EventHandlerCallRef, *EventHotKeyRef;
typedef struct { UInt32 eventClass, eventKind; } EventTypeSpec;
typedef struct { UInt32 signature, id; } EventHotKeyID;
typedef OSStatus (*EventHandlerUPP)(EventHandlerCallRef next, EventRef event, void *context);
extern EventTargetRef GetApplicationEventTarget(void);
extern OSStatus GetEventParameter(EventRef event, UInt32 name, UInt32 type, UInt32 *actualType, unsigned long size, unsigned long *actualSize, void *data);
extern OSStatus InstallEventHandler(EventTargetRef target, EventHandlerUPP handler, unsigned long count, const EventTypeSpec *types, void *context, EventHandlerRef *installed);
extern OSStatus RegisterEventHotKey(UInt32 code, UInt32 modifiers, EventHotKeyID key, EventTargetRef target, UInt32 options, EventHotKeyRef *registered);
extern OSStatus UnregisterEventHotKey(EventHotKeyRef registered);
