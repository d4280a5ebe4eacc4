// What the fakes share. They and the harness, ../app.ts, meet in the folder $HOME/../tmp/mac:
//   settings.json    how this Mac is set up, read afresh each time
//   inbox/           what the user does, one file for each act
//   events.jsonl     what the app has done
//   notifications/   what Notification Center holds, which outlives the app
// The fakes never include the app's headers, and free little, since they live only for a test.
#import "Prelude.h"
#include <unistd.h>

#define FIELD(object, name) [(object) objectForKey:@name]
#define GETTER(name) - (id)name { return name; }
#define SETTER(Name, name) - (void)set##Name:(id)value { [name autorelease]; name = [value retain]; }
// GCC's runtime sizes the app's subclass of a fake by mini.h, which shows none of the fake's instance variables.
// This makes room for them. Such a subclass can have none of its own.
#define SUBCLASSABLE(Name) \
  + (id)allocWithZone:(NSZone *)zone { return NSAllocateObject(self, class_getInstanceSize([Name class]), zone); }

extern NSString *const NSEventTrackingRunLoopMode, *const NSModalPanelRunLoopMode;

// Rig.m
NSString *RigPath(NSString *name);
id ReadJson(NSString *path);
void WriteJson(NSString *path, id value);
id Setting(NSString *name);
void Record(NSString *event, NSDictionary *fields);
void Fail(NSString *reason);
void RequireMainThread(void);
void OnAnotherThread(void (^work)(void));
// Runs the loop in a mode, and carries out the user's acts, until `done`.
void RunLoopUntil(NSString *mode, BOOL (^done)(void));

// Each act in the inbox names a class method, which some fake adds in a category.
@interface User : NSObject
@end

// Foundation.m. A string from the bundle's Info.plist.
NSString *InfoString(NSString *key);

// Application.m
BOOL AppIsActive(void);
void SendReopen(void);

@class NSImage;

// Windows.m. Nil unless a prompt or a panel has the keyboard.
id FirstResponder(void);

@interface NSView : NSObject {
@public
  NSView *superview;
  NSMutableArray *subviews;
  NSImage *image;
  NSString *stringValue;
}
- (id)initWithFrame:(NSRect)frame;
- (BOOL)acceptsFirstMouse:(id)event;
@end

@interface NSWindow : NSObject {
@public
  NSView *contentView, *initialFirstResponder;
  NSString *title;
  id delegate;
  BOOL isKeptWhenClosed;
}
- (id)initWithContentRect:(NSRect)area styleMask:(NSUInteger)style backing:(NSUInteger)backing defer:(BOOL)defer;
@end

// Menus.m
id CurrentEvent(void);

@interface NSEvent : NSObject {
@public
  NSUInteger type, modifierFlags;
}
@end

// Panels.m. A rectangle is set as x, y, width and height.
NSRect RectSetting(NSString *name, NSRect usual);
NSView *PanelKeyView(void);
BOOL IsOnScreen(NSView *view);
void ClickAnotherApp(void);

@interface NSScreen : NSObject
+ (id)mainScreen;
@end

@interface NSImage : NSObject {
  NSSize size;
  BOOL (^draw)(NSRect);
  BOOL isTemplate;
}
// Draws it, and says what came out.
- (NSDictionary *)look;
- (void)writeToPng:(NSString *)path;
@end

@interface NSMenu : NSObject {
  NSMutableArray *items;
  id delegate;
  BOOL isAutomatic, isTracking;
}
- (void)track;
- (SEL)actionForKey:(NSString *)key;
@end
