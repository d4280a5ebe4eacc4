// HTTP over the daemon's unix socket: one HTTP/1.0 request for each connection, read to its end.
#import "Beckon.h"

// The daemon answers a poll within 10 seconds, changed or not.
static const int TimeoutSeconds = 15;

static NSString *BeckonHome(void) {
  const char *chosen = getenv("BECKON_HOME");
  if (chosen && *chosen) return [NSString stringWithUTF8String:chosen];
  const char *home = getenv("HOME");
  return [(home ? [NSString stringWithUTF8String:home] : NSHomeDirectory()) stringByAppendingPathComponent:@".beckon"];
}

const char *BeckonFile(NSString *name) { return [[BeckonHome() stringByAppendingPathComponent:name] fileSystemRepresentation]; }

NSDictionary *ParseJson(NSData *data) {
  id value = [NSJSONSerialization JSONObjectWithData:data options:0 error:NULL];
  return [value isKindOfClass:[NSDictionary class]] ? value : nil;
}

// By a relative name, because a socket's path may be only 103 bytes long.
static int Connect(void) {
  if (chdir([BeckonHome() fileSystemRepresentation]) != 0) return -1;
  int connection = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connection < 0) return -1;
  struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = "beckon.sock"};
  struct timeval timeout = {.tv_sec = TimeoutSeconds};
  setsockopt(connection, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
  if (connect(connection, (struct sockaddr *)&address, sizeof address) == 0) return connection;
  close(connection);
  return -1;
}

static NSData *Exchange(NSData *request) {
  int connection = Connect();
  if (connection < 0) return nil;
  const char *unsent = [request bytes];
  ssize_t left = (ssize_t)[request length], moved = 0;
  while (left > 0 && (moved = write(connection, unsent, (size_t)left)) > 0) {
    unsent += moved;
    left -= moved;
  }
  NSMutableData *reply = [NSMutableData data];
  char buffer[16384];
  while ((moved = read(connection, buffer, sizeof buffer)) > 0) [reply appendBytes:buffer length:(NSUInteger)moved];
  close(connection);
  return moved == 0 ? reply : nil;
}

NSDictionary *AskDaemon(NSString *route, NSDictionary *body) {
  NSData *json = body ? [NSJSONSerialization dataWithJSONObject:body options:0 error:NULL] : [NSData data];
  NSString *head = [NSString stringWithFormat:@"%@ %@ HTTP/1.0\r\nHost: localhost\r\nContent-Length: %lu\r\n\r\n",
                                              body ? @"POST" : @"GET", route, (unsigned long)[json length]];
  NSMutableData *request = [NSMutableData dataWithBytes:[head UTF8String] length:strlen([head UTF8String])];
  [request appendData:json];

  NSMutableData *reply = (NSMutableData *)Exchange(request);
  [reply appendBytes:"" length:1];
  const char *text = [reply bytes];
  const char *content = text ? strstr(text, "\r\n\r\n") : NULL;
  if (!content || strstr(text, " 200 ") != text + strlen("HTTP/1.1")) return nil;
  return ParseJson([NSData dataWithBytes:content length:strlen(content)]);
}

@interface Errand : NSObject {
@public
  NSString *route;
  NSDictionary *body;
  id target;
  SEL selector;
}
- (void)post:(id)unused;
@end

@implementation Errand
- (void)post:(id)unused {
  NSAutoreleasePool *pool = [NSAutoreleasePool new];
  NSDictionary *reply = AskDaemon([route autorelease], [body autorelease]);
  if (target) RunOnMainThread([target autorelease], selector, reply, NO);
  [pool drain];
}
@end

// On a thread of its own, since a focus can wait for as long as macOS asks the user for permission.
void AskDaemonLater(NSString *route, NSDictionary *body, id target, SEL selector) {
  Errand *errand = [[Errand new] autorelease];
  errand->route = [route retain];
  errand->body = [body retain];
  errand->target = [target retain];
  errand->selector = selector;
  [NSThread detachNewThreadSelector:@selector(post:) toTarget:errand withObject:nil];
}

void TellDaemon(NSString *route, NSDictionary *body) { AskDaemonLater(route, body, nil, NULL); }
