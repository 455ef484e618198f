#include "render/plot/figure_files.h"

#include <cairo-svg.h>
#include <cairo.h>

#include <algorithm>
#include <memory>
#include <ostream>
#include <stdexcept>

#include "geometry/angle.h"
#include "render/plot/paint.h"
#include "render/plot/png.h"

namespace swarf {
namespace {

constexpr double kPngScale = 2, kPointsPerPixel = 0.75;

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

Surface own(cairo_surface_t* surface) { return {surface, cairo_surface_destroy}; }

void check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw std::runtime_error(std::string("cannot draw a plot: ") + cairo_status_to_string(status));
}

/// A failed write shows in the stream, which its owner checks.
cairo_status_t to_stream(void* stream, const unsigned char* data, unsigned int length) {
  static_cast<std::ostream*>(stream)->write(reinterpret_cast<const char*>(data), length);
  return CAIRO_STATUS_SUCCESS;
}

class CairoCanvas : public Canvas {
 public:
  explicit CairoCanvas(cairo_t* cairo) : cairo_(cairo) {
    cairo_set_line_join(cairo_, CAIRO_LINE_JOIN_ROUND);
    cairo_font_options_t* options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(cairo_, options);
    cairo_font_options_destroy(options);
  }

  void use(Colour colour) {
    cairo_set_source_rgba(cairo_, colour.red / 255.0, colour.green / 255.0, colour.blue / 255.0,
                          colour.alpha / 255.0);
  }

  void line(std::span<const Point> points, const Pen& pen) override {
    const double dashes[] = {3.5 * pen.width, 2.5 * pen.width};
    cairo_set_dash(cairo_, dashes, pen.dashed ? 2 : 0, 0);
    cairo_set_line_width(cairo_, pen.width);
    use(pen.colour);
    // Cairo's time grows with the square of a path that crosses itself, so a long one goes in pieces.
    constexpr size_t kPiece = 400;
    for (size_t from = 0; from + 1 < points.size(); from += kPiece) {
      for (const Point& point : points.subspan(from, std::min(kPiece + 1, points.size() - from)))
        cairo_line_to(cairo_, point.x, point.y);
      cairo_stroke(cairo_);
    }
  }

  void strip(std::span<const Point> points, Colour colour) override {
    const size_t pairs = points.size() / 2;
    for (size_t i = 0; i < pairs; ++i) cairo_line_to(cairo_, points[2 * i].x, points[2 * i].y);
    for (size_t i = pairs; i-- > 0;) cairo_line_to(cairo_, points[2 * i + 1].x, points[2 * i + 1].y);
    use(colour);
    cairo_fill(cairo_);
  }

  void disc(Point centre, double radius, Colour colour) override {
    use(colour);
    cairo_arc(cairo_, centre.x, centre.y, radius, 0, kTurn);
    cairo_fill(cairo_);
  }

  void text(Point at, const std::string& text, const Lettering& lettering) override {
    const double width = set_font(text, lettering.size, lettering.bold);
    cairo_save(cairo_);
    cairo_translate(cairo_, at.x, at.y);
    if (lettering.upright) cairo_rotate(cairo_, -kPi / 2);
    cairo_move_to(cairo_, -lettering.anchor * width, 0.36 * lettering.size);
    use(lettering.colour);
    cairo_show_text(cairo_, text.c_str());
    cairo_new_path(cairo_);
    cairo_restore(cairo_);
  }

  double text_width(const std::string& text, double size) override { return set_font(text, size, false); }

  void image(const Box& box, int columns, std::span<const Colour> pixels) override {
    const int rows = static_cast<int>(pixels.size()) / columns;
    // Viewers of SVG smooth an image as they stretch it, so each cell gets enough pixels to stay square.
    const int across = std::max(1, static_cast<int>(kPngScale * box.width() / columns));
    const int down = std::max(1, static_cast<int>(kPngScale * box.height() / rows));
    const Surface surface =
        own(cairo_image_surface_create(CAIRO_FORMAT_ARGB32, columns * across, rows * down));
    check(cairo_surface_status(surface.get()));
    for (int y = 0; y < rows * down; ++y) {
      auto* row = reinterpret_cast<std::uint32_t*>(cairo_image_surface_get_data(surface.get()) +
                                                   y * cairo_image_surface_get_stride(surface.get()));
      for (int x = 0; x < columns * across; ++x)
        row[x] = premultiplied(pixels[y / down * columns + x / across]);
    }
    cairo_surface_mark_dirty(surface.get());
    cairo_save(cairo_);
    cairo_translate(cairo_, box.left, box.top);
    cairo_scale(cairo_, box.width() / (columns * across), box.height() / (rows * down));
    cairo_set_source_surface(cairo_, surface.get(), 0, 0);
    cairo_paint(cairo_);
    cairo_restore(cairo_);
  }

  void clip(const Box& box) override {
    cairo_save(cairo_);
    cairo_rectangle(cairo_, box.left, box.top, box.width(), box.height());
    cairo_clip(cairo_);
  }

  void unclip() override { cairo_restore(cairo_); }

 private:
  static std::uint32_t premultiplied(Colour colour) {
    const auto channel = [&](std::uint32_t value) { return value * colour.alpha / 255; };
    return channel(255) << 24 | channel(colour.red) << 16 | channel(colour.green) << 8 | channel(colour.blue);
  }

  /// Returns the text's width.
  double set_font(const std::string& text, double size, bool bold) {
    cairo_select_font_face(cairo_, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo_, size);
    cairo_text_extents_t extents;
    cairo_text_extents(cairo_, text.c_str(), &extents);
    return extents.x_advance;
  }

  cairo_t* cairo_;
};

void paint_on(cairo_surface_t* surface, const Figure& figure, double scale) {
  const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> cairo(cairo_create(surface), cairo_destroy);
  cairo_scale(cairo.get(), scale, scale);
  CairoCanvas canvas(cairo.get());
  const Theme theme;
  canvas.use(theme.paper);
  cairo_paint(cairo.get());
  paint_figure(canvas, figure, theme);
  check(cairo_status(cairo.get()));
}

void write_pixels(std::ostream& out, cairo_surface_t* surface) {
  cairo_surface_flush(surface);
  const int width = cairo_image_surface_get_width(surface), height = cairo_image_surface_get_height(surface);
  const auto* pixel = reinterpret_cast<const std::uint32_t*>(cairo_image_surface_get_data(surface));
  std::vector<std::uint8_t> rgb(size_t{3} * width * height);
  for (size_t i = 0; i < rgb.size(); i += 3, ++pixel)
    for (int channel = 0; channel < 3; ++channel) rgb[i + channel] = *pixel >> (16 - 8 * channel);
  encode_png(out, width, height, rgb);
}

}  // namespace

void write_png(std::ostream& out, const Figure& figure) {
  const Surface surface =
      own(cairo_image_surface_create(CAIRO_FORMAT_RGB24, static_cast<int>(kPngScale * figure.size.x),
                                     static_cast<int>(kPngScale * figure.size.y)));
  paint_on(surface.get(), figure, kPngScale);
  write_pixels(out, surface.get());
}

void write_svg(std::ostream& out, const Figure& figure) {
  const Surface surface = own(cairo_svg_surface_create_for_stream(
      to_stream, &out, kPointsPerPixel * figure.size.x, kPointsPerPixel * figure.size.y));
  paint_on(surface.get(), figure, kPointsPerPixel);
  cairo_surface_finish(surface.get());
  check(cairo_surface_status(surface.get()));
}

void write_figure(OutputFolder& folder, const std::string& name, const Figure& figure) {
  folder.write(name + ".png", [&](std::ostream& out) { write_png(out, figure); });
  folder.write(name + ".svg", [&](std::ostream& out) { write_svg(out, figure); });
}

}  // namespace swarf
