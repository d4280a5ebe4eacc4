// A web view that fetches nothing, and plays a page that keeps to the panel's bridge. After WebKit's headers in
// Source/WebKit/UIProcess/API/Cocoa (WKWebView.h, WKNavigationDelegate.h, WKUserContentController.h) and Apple's
// pages for those classes.
#import "Rig.h"

enum { LinkActivated = 0, OtherNavigation = -1, Allow = 1 };

@protocol WebDelegates
- (void)webView:(id)view decidePolicyForNavigationAction:(id)action decisionHandler:(void (^)(NSInteger))decide;
- (void)webView:(id)view didFailProvisionalNavigation:(id)navigation withError:(NSError *)error;
- (void)webViewWebContentProcessDidTerminate:(id)view;
- (void)userContentController:(id)controller didReceiveScriptMessage:(id)message;
@end

// One object plays a navigation or a message, its frame, and that frame's origin.
@interface WebEvent : NSObject {
@public
  NSURL *address;
  NSString *frame;
  NSInteger navigationType;
  id body;
}
@end

@implementation WebEvent
GETTER(body)
- (id)request { return [NSURLRequest requestWithURL:address]; }
- (NSInteger)navigationType { return navigationType; }
// A link that asks for a new window has no target frame.
- (id)targetFrame { return [frame isEqual:@"new"] ? nil : self; }
- (id)frameInfo { return self; }
- (BOOL)isMainFrame { return !frame; }
- (id)securityOrigin { return self; }
- (id)protocol { return [address scheme]; }
- (id)host { return [address host]; }
- (NSInteger)port { return [[address port] integerValue]; }
@end

// The self-test looks each class up by its name.
#define WEB_EVENT(Name) @interface Name : WebEvent @end @implementation Name @end
WEB_EVENT(WKSecurityOrigin)
WEB_EVENT(WKFrameInfo)
WEB_EVENT(WKScriptMessage)
WEB_EVENT(WKNavigationAction)

@interface WKWebsiteDataStore : NSObject
@end

@implementation WKWebsiteDataStore
+ (id)nonPersistentDataStore { return @"non-persistent"; }
@end

@interface WKPreferences : NSObject
@end

@implementation WKPreferences
- (void)setTabFocusesLinks:(BOOL)focuses {}
@end

// It retains its handlers, and so whatever they hold.
@interface WKUserContentController : NSObject {
@public
  id handler;
}
@end

@implementation WKUserContentController

- (void)addScriptMessageHandler:(id)added name:(NSString *)name {
  if ([name isEqual:@"beckon"]) handler = [added retain];
}

- (void)removeScriptMessageHandlerForName:(NSString *)name {
  if (![name isEqual:@"beckon"]) return;
  [handler release];
  handler = nil;
}

@end

@interface WKWebViewConfiguration : NSObject {
@public
  WKUserContentController *userContentController;
  id websiteDataStore;
}
@end

@implementation WKWebViewConfiguration

- (id)init {
  userContentController = [WKUserContentController new];
  websiteDataStore = @"default";
  return self;
}

GETTER(userContentController)
SETTER(WebsiteDataStore, websiteDataStore)
- (id)preferences { return [[WKPreferences new] autorelease]; }

@end

@interface WKWebView : NSView {
@public
  WKWebViewConfiguration *configuration;
  id delegate;
  NSURL *address;
}
@end

static WKWebView *latest;

@implementation WKWebView

SUBCLASSABLE(WKWebView)

- (id)initWithFrame:(NSRect)frame configuration:(WKWebViewConfiguration *)given {
  RequireMainThread();
  configuration = [given retain];
  return latest = [self initWithFrame:frame];
}

- (void)dealloc {
  if (latest == self) latest = nil;
  Record(@"web-view-freed", @{});
  [super dealloc];
}

// The delegate is not retained.
- (void)setNavigationDelegate:(id)value {
  delegate = value;
}

- (BOOL)mayGoTo:(NSURL *)target frame:(NSString *)frame type:(NSInteger)type {
  WebEvent *action = [[WebEvent new] autorelease];
  action->address = target, action->frame = frame, action->navigationType = type;
  NSMutableArray *decisions = [NSMutableArray array];
  [delegate webView:self decidePolicyForNavigationAction:action decisionHandler:^(NSInteger policy) { [decisions addObject:@(policy)]; }];
  if ([decisions count] != 1) Fail(@"A navigation needs exactly one decision");
  return [[decisions lastObject] intValue] == Allow;
}

- (void)post:(id)body from:(NSURL *)sender frame:(NSString *)frame {
  WebEvent *message = [[WebEvent new] autorelease];
  message->body = body, message->address = sender, message->frame = frame;
  [configuration->userContentController->handler userContentController:nil didReceiveScriptMessage:message];
}

- (void)failWithCode:(NSInteger)code {
  NSError *error = [NSError errorWithDomain:@"NSURLErrorDomain" code:code userInfo:@{NSLocalizedDescriptionKey : @"It failed."}];
  [delegate webView:self didFailProvisionalNavigation:nil withError:error];
}

// A page in a window that is off the screen gets no animation frames (github.com/turbolinks/turbolinks-ios/pull/93).
- (void)draw {
  NSString *answer = Setting(@"page") ?: @"ready";
  if (IsOnScreen(self) && ![answer isEqual:@"silent"]) [self post:[NSString stringWithFormat:@"{\"type\": \"%@\"}", answer] from:address frame:nil];
}

// From macOS 14, plain HTTP to loopback needs this key (github.com/flutter/flutter/issues/157449).
- (void)finishLoading {
  BOOL mayLoad = [FIELD((id)InfoString(@"NSAppTransportSecurity"), "NSAllowsLocalNetworking") boolValue];
  if (!mayLoad) [self failWithCode:-1022];
  else if ([Setting(@"page") isEqual:@"unreachable"]) [self failWithCode:-1004];
  else [self draw];
}

- (void)soon:(SEL)step {
  [self performSelector:step withObject:nil afterDelay:0 inModes:@[ NSDefaultRunLoopMode, NSEventTrackingRunLoopMode ]];
}

- (id)loadRequest:(NSURLRequest *)request {
  RequireMainThread();
  if (![self mayGoTo:[request URL] frame:nil type:OtherNavigation]) return nil;
  address = [[request URL] retain];
  Record(@"web-load", @{@"url" : [address absoluteString], @"store" : configuration->websiteDataStore});
  [self soon:@selector(finishLoading)];
  return nil;
}

// The tests run each script for real, to see what it does.
- (void)evaluateJavaScript:(NSString *)script completionHandler:(void (^)(id, NSError *))finish {
  Record(@"web-script", @{@"script" : script});
  if ([script rangeOfString:@"true"].length > 0) [self soon:@selector(draw)];
}

- (id)stringValue { return @""; }
- (void)setStringValue:(NSString *)text { Record(@"web-keys", @{@"text" : text}); }
- (void)paste:(id)sender { [self setStringValue:Setting(@"clipboard")]; }

@end

@implementation User (WebKit)

+ (void)pagePosts:(NSDictionary *)act {
  NSURL *sender = FIELD(act, "origin") ? [NSURL URLWithString:FIELD(act, "origin")] : latest->address;
  [latest post:FIELD(act, "body") from:sender frame:FIELD(act, "frame")];
}

+ (void)pageNavigates:(NSDictionary *)act {
  NSInteger type = [FIELD(act, "byClick") boolValue] ? LinkActivated : OtherNavigation;
  if ([latest mayGoTo:[NSURL URLWithString:FIELD(act, "url")] frame:FIELD(act, "frame") type:type]) Record(@"web-navigated", act);
}

+ (void)cancelLoad:(NSDictionary *)act {
  [latest failWithCode:-999];
}

+ (void)endWebProcess:(NSDictionary *)act {
  [latest->delegate webViewWebContentProcessDidTerminate:latest];
}

// Apple promises an inactive app's view its first click only if the view accepts that (`acceptsFirstMouse(for:)`).
+ (void)clickPage:(NSDictionary *)act {
  if (AppIsActive() || [latest acceptsFirstMouse:nil]) Record(@"web-click", @{});
}

@end
