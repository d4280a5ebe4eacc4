// One load of the panel's page: its link, its web view, and the messages that pass in both directions.
#import "Beckon.h"

static NSString *const BridgeName = @"beckon";

@interface PanelWebView : WKWebView
@end

@implementation PanelWebView

// Otherwise a click in an inactive app's window can be spent on bringing that window forward.
- (BOOL)acceptsFirstMouse:(NSEvent *)event {
  return YES;
}

@end

@interface PanelPage () <WKNavigationDelegate, WKScriptMessageHandler>
@end

@implementation PanelPage

- (id)initWithPlace:(NSString *)place listener:(id<PanelPageListener>)pageListener {
  if (!(self = [super init])) return nil;
  listener = pageListener;
  WKWebViewConfiguration *configuration = [[WKWebViewConfiguration new] autorelease];
  // The page's token must not reach the disk.
  [configuration setWebsiteDataStore:[WKWebsiteDataStore nonPersistentDataStore]];
  // Without this, Tab passes over links and buttons.
  [[configuration preferences] setTabFocusesLinks:YES];
  bridge = [[configuration userContentController] retain];
  [bridge addScriptMessageHandler:self name:BridgeName];
  webView = [[PanelWebView alloc] initWithFrame:NSMakeRect(0, 0, 0, 0) configuration:configuration];
  [webView setNavigationDelegate:self];
  AskDaemonLater(@"/v1/menu/panel", [NSDictionary dictionaryWithObjectsAndKeys:place, @"place", nil], self, @selector(loadLink:));
  return self;
}

- (NSView *)view {
  return webView;
}

- (void)loadLink:(NSDictionary *)reply {
  NSString *link = FIELD(reply, "url");
  NSURL *address = link ? [NSURL URLWithString:link] : nil;
  if (!address) return [listener pageFailed:@"The daemon gave it no link."];
  KEEP(home, [[link componentsSeparatedByString:@"#"] objectAtIndex:0]);
  // Foundation declares this class but CFNetwork holds it, and a link to the wrong one would stop the app's launch.
  [webView loadRequest:[NSClassFromString(@"NSURLRequest") requestWithURL:address]];
}

- (void)showPlace:(NSString *)place {
  NSNumber *shown = [NSNumber numberWithBool:place != nil];
  NSDictionary *detail = [NSDictionary dictionaryWithObjectsAndKeys:shown, @"shown", place, @"place", nil];
  NSData *data = [NSJSONSerialization dataWithJSONObject:detail options:0 error:NULL];
  NSString *json = [[[NSString alloc] initWithData:data encoding:NSUTF8StringEncoding] autorelease];
  [webView evaluateJavaScript:[NSString stringWithFormat:@"dispatchEvent(new CustomEvent(\"beckon-panel\", {detail: %@}))", json]
            completionHandler:nil];
}

- (void)discard {
  listener = nil;
  // The bridge retains its handler.
  [bridge removeScriptMessageHandlerForName:BridgeName];
  KEEP(bridge, (id)nil);
  [webView setNavigationDelegate:nil];
  // WebKit may be in the middle of a call to this object, so both last until the run loop's turn ends.
  [[self retain] autorelease];
  [[webView autorelease] removeFromSuperview];
  webView = nil;
}

- (void)dealloc {
  [home release];
  [super dealloc];
}

- (void)userContentController:(WKUserContentController *)controller didReceiveScriptMessage:(WKScriptMessage *)message {
  WKFrameInfo *frame = [message frameInfo];
  WKSecurityOrigin *origin = [frame securityOrigin];
  NSString *sender = [NSString stringWithFormat:@"%@://%@:%ld/", [origin protocol], [origin host], (long)[origin port]];
  NSString *text = [message body];
  if (![frame isMainFrame] || ![sender isEqual:home] || ![text isKindOfClass:[NSString class]]) return;
  NSData *json = [text dataUsingEncoding:NSUTF8StringEncoding];
  if (json) [listener pageSaid:ParseJson(json)];
}

- (void)webView:(WKWebView *)view
    decidePolicyForNavigationAction:(WKNavigationAction *)action
                    decisionHandler:(void (^)(WKNavigationActionPolicy))decide {
  NSURL *address = [[action request] URL];
  NSString *text = [address absoluteString];
  BOOL isOwn = home && [text hasPrefix:home];
  decide(isOwn && [[action targetFrame] isMainFrame] ? WKNavigationActionPolicyAllow : WKNavigationActionPolicyCancel);
  // Links come from agents' text, and any other scheme could start a program.
  BOOL isWeb = [text hasPrefix:@"https://"] || [text hasPrefix:@"http://"];
  if (!isOwn && isWeb && [action navigationType] == WKNavigationTypeLinkActivated) [[NSWorkspace sharedWorkspace] openURL:address];
}

- (void)webView:(WKWebView *)view didFailProvisionalNavigation:(WKNavigation *)navigation withError:(NSError *)error {
  [self webView:view didFailNavigation:navigation withError:error];
}

- (void)webView:(WKWebView *)view didFailNavigation:(WKNavigation *)navigation withError:(NSError *)error {
  // A load that another one replaces ends as cancelled.
  if ([error code] == NSURLErrorCancelled) return;
  [listener pageFailed:[NSString stringWithFormat:@"Its page did not load: %@.", DescribeError(error)]];
}

- (void)webViewWebContentProcessDidTerminate:(WKWebView *)view {
  [listener pageFailed:@"Its web process ended."];
}

@end
