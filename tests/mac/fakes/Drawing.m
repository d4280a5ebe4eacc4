// AppKit's drawing, done by Cairo in memory, so that no display is needed.
#import "Rig.h"
#include <cairo/cairo.h>

NSString *const NSFontAttributeName = @"NSFont", *const NSForegroundColorAttributeName = @"NSColor";

// Set only while an image's handler runs.
static cairo_t *canvas;
static NSMutableString *drawnText;

@interface NSColor : NSObject {
  CGFloat red, green, blue, alpha;
}
@end

@implementation NSColor

+ (id)colorWithDeviceRed:(CGFloat)r green:(CGFloat)g blue:(CGFloat)b alpha:(CGFloat)a {
  NSColor *colour = [[self new] autorelease];
  colour->red = r, colour->green = g, colour->blue = b, colour->alpha = a;
  return colour;
}

+ (id)clearColor { return [self colorWithDeviceRed:0 green:0 blue:0 alpha:0]; }
+ (id)secondaryLabelColor { return [self colorWithDeviceRed:0 green:0 blue:0 alpha:0.5]; }
- (void)set { cairo_set_source_rgba(canvas, red, green, blue, alpha); }
- (CGFloat)redComponent { return red; }
- (CGFloat)greenComponent { return green; }

- (NSString *)hex {
  return alpha < 1 ? nil : [NSString stringWithFormat:@"#%02lx%02lx%02lx", lround(red * 255), lround(green * 255), lround(blue * 255)];
}

@end

// A font is only its size.
@interface NSFont : NSObject
@end

@implementation NSFont
+ (id)boldSystemFontOfSize:(CGFloat)size { return @(size); }
+ (id)menuFontOfSize:(CGFloat)size { return @(size); }
@end

// Text is measured roughly and noted rather than drawn, since the system's font is not here.
@implementation NSString (Drawing)

- (NSSize)sizeWithAttributes:(NSDictionary *)attributes {
  CGFloat size = [[attributes objectForKey:NSFontAttributeName] doubleValue];
  return NSMakeSize(0.6 * size * [self length], 1.2 * size);
}

- (void)drawAtPoint:(NSPoint)point withAttributes:(NSDictionary *)attributes {
  [drawnText appendString:self];
}

@end

// The app fills each path before it starts the next, so the canvas can hold the points.
@interface NSBezierPath : NSObject
@end

@implementation NSBezierPath

+ (id)bezierPath {
  cairo_new_path(canvas);
  cairo_set_fill_rule(canvas, CAIRO_FILL_RULE_WINDING);
  return [[self new] autorelease];
}

+ (id)bezierPathWithRoundedRect:(NSRect)area xRadius:(CGFloat)radius yRadius:(CGFloat)same {
  id path = [self bezierPath];
  CGFloat left = NSMinX(area) + radius, right = NSMaxX(area) - radius, bottom = NSMinY(area) + radius, top = NSMaxY(area) - radius;
  cairo_arc(canvas, right, top, radius, 0, M_PI_2);
  cairo_arc(canvas, left, top, radius, M_PI_2, M_PI);
  cairo_arc(canvas, left, bottom, radius, M_PI, 3 * M_PI_2);
  cairo_arc(canvas, right, bottom, radius, 3 * M_PI_2, 2 * M_PI);
  return path;
}

+ (void)fillRect:(NSRect)area {
  cairo_rectangle(canvas, area.origin.x, area.origin.y, area.size.width, area.size.height);
  cairo_fill(canvas);
}

- (void)setWindingRule:(NSUInteger)rule { cairo_set_fill_rule(canvas, rule ? CAIRO_FILL_RULE_EVEN_ODD : CAIRO_FILL_RULE_WINDING); }
- (void)moveToPoint:(NSPoint)point { cairo_move_to(canvas, point.x, point.y); }
- (void)lineToPoint:(NSPoint)point { cairo_line_to(canvas, point.x, point.y); }
- (void)closePath { cairo_close_path(canvas); }
- (void)fill { cairo_fill(canvas); }

@end

@interface NSBitmapImageRep : NSObject {
@public
  cairo_surface_t *surface;
}
@end

@implementation NSBitmapImageRep

// The data of the fake TIFF is the surface's address.
+ (id)imageRepWithData:(NSData *)data {
  if (!data) return nil;
  NSBitmapImageRep *bitmap = [[self new] autorelease];
  [data getBytes:&bitmap->surface length:sizeof bitmap->surface];
  return bitmap;
}

- (NSInteger)pixelsWide {
  return cairo_image_surface_get_width(surface);
}

- (NSColor *)colorAtX:(NSInteger)x y:(NSInteger)y {
  uint32_t pixel = ((uint32_t *)(cairo_image_surface_get_data(surface) + y * cairo_image_surface_get_stride(surface)))[x];
  return [NSColor colorWithDeviceRed:(pixel >> 16 & 255) / 255.0 green:(pixel >> 8 & 255) / 255.0 blue:(pixel & 255) / 255.0
                               alpha:(pixel >> 24) / 255.0];
}

@end

@implementation NSImage

// The handler is kept, and runs only when the image is drawn (Apple, NSImage's `init(size:flipped:drawingHandler:)`).
+ (id)imageWithSize:(NSSize)wanted flipped:(BOOL)flipped drawingHandler:(BOOL (^)(NSRect))handler {
  NSImage *image = [[self new] autorelease];
  image->size = wanted;
  image->draw = Block_copy(handler);
  return image;
}

- (NSSize)size { return size; }
- (void)setTemplate:(BOOL)value { isTemplate = value; }

// AppKit's origin is at the bottom left, and Cairo's at the top.
- (NSData *)TIFFRepresentation {
  if ([Setting(@"drawingFails") boolValue]) return nil;
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, size.width, size.height);
  canvas = cairo_create(surface);
  drawnText = [NSMutableString string];
  cairo_translate(canvas, 0, size.height);
  cairo_scale(canvas, 1, -1);
  draw(NSMakeRect(0, 0, size.width, size.height));
  cairo_destroy(canvas);
  cairo_surface_flush(surface);
  return [NSData dataWithBytes:&surface length:sizeof surface];
}

// The menu bar uses only the shape of a template image, and none of its colours (Apple, NSImage's `isTemplate`).
- (NSDictionary *)look {
  NSBitmapImageRep *bitmap = [NSBitmapImageRep imageRepWithData:[self TIFFRepresentation]];
  NSMutableDictionary *look = [NSMutableDictionary dictionaryWithObject:drawnText forKey:@"text"];
  [look setValue:[NSNumber numberWithBool:isTemplate] forKey:@"template"];
  if (isTemplate) return look;
  [look setValue:[[bitmap colorAtX:size.width / 2 y:1] hex] forKey:@"edge"];
  [look setValue:[[bitmap colorAtX:size.width / 2 y:size.height / 2] hex] forKey:@"centre"];
  return look;
}

- (void)writeToPng:(NSString *)path {
  NSBitmapImageRep *bitmap = [NSBitmapImageRep imageRepWithData:[self TIFFRepresentation]];
  cairo_surface_write_to_png(bitmap->surface, [path UTF8String]);
}

@end
