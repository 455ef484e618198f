#include "render/plot/cairo_canvas.h"

#include <algorithm>
#include <ostream>
#include <stdexcept>

#include "geometry/angle.h"

namespace swarf {
namespace {

std::uint32_t premultiplied(Colour colour) {
  const auto channel = [&](std::uint32_t value) { return value * colour.alpha / 255; };
  return channel(255) << 24 | channel(colour.red) << 16 | channel(colour.green) << 8 | channel(colour.blue);
}

}  // namespace

void check_cairo(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw std::runtime_error(std::string("cannot draw a plot: ") +
                             SWARF_CAIRO(cairo_status_to_string)(status));
}

cairo_status_t cairo_to_stream(void* stream, const unsigned char* data, unsigned int length) {
  static_cast<std::ostream*>(stream)->write(reinterpret_cast<const char*>(data), length);
  return CAIRO_STATUS_SUCCESS;
}

CairoSurface cell_image(const Box& box, int columns, std::span<const Colour> cells, double fineness) {
  const int rows = static_cast<int>(cells.size()) / columns;
  const int across = std::max(1, static_cast<int>(fineness * box.width() / columns));
  const int down = std::max(1, static_cast<int>(fineness * box.height() / rows));
  CairoSurface surface = own_surface(
      SWARF_CAIRO(cairo_image_surface_create)(CAIRO_FORMAT_ARGB32, columns * across, rows * down));
  check_cairo(SWARF_CAIRO(cairo_surface_status)(surface.get()));
  auto* pixel = reinterpret_cast<std::uint32_t*>(SWARF_CAIRO(cairo_image_surface_get_data)(surface.get()));
  for (int y = 0; y < rows * down; ++y)
    for (const Colour cell : cells.subspan(static_cast<size_t>(y / down) * columns, columns))
      pixel = std::fill_n(pixel, across, premultiplied(cell));
  SWARF_CAIRO(cairo_surface_mark_dirty)(surface.get());
  return surface;
}

CairoCanvas::CairoCanvas(cairo_surface_t* surface, double scale, std::string font, double fineness)
    : owner_(SWARF_CAIRO(cairo_create)(surface), SWARF_CAIRO(cairo_destroy)),
      cairo_(owner_.get()),
      font_(std::move(font)),
      fineness_(fineness) {
  SWARF_CAIRO(cairo_scale)(cairo_, scale, scale);
  SWARF_CAIRO(cairo_set_line_join)(cairo_, CAIRO_LINE_JOIN_ROUND);
  cairo_font_options_t* options = SWARF_CAIRO(cairo_font_options_create)();
  SWARF_CAIRO(cairo_font_options_set_hint_metrics)(options, CAIRO_HINT_METRICS_OFF);
  SWARF_CAIRO(cairo_font_options_set_hint_style)(options, CAIRO_HINT_STYLE_NONE);
  SWARF_CAIRO(cairo_font_options_set_antialias)(options, CAIRO_ANTIALIAS_GRAY);
  SWARF_CAIRO(cairo_set_font_options)(cairo_, options);
  SWARF_CAIRO(cairo_font_options_destroy)(options);
}

void CairoCanvas::use(Colour colour) {
  SWARF_CAIRO(cairo_set_source_rgba)
  (cairo_, colour.red / 255.0, colour.green / 255.0, colour.blue / 255.0, colour.alpha / 255.0);
}

void CairoCanvas::fill(Colour colour) {
  use(colour);
  SWARF_CAIRO(cairo_paint)(cairo_);
}

void CairoCanvas::line(std::span<const Point> points, const Pen& pen) {
  const double dashes[] = {kDashes[0] * pen.width, kDashes[1] * pen.width};
  SWARF_CAIRO(cairo_set_dash)(cairo_, dashes, pen.dashed ? 2 : 0, 0);
  SWARF_CAIRO(cairo_set_line_width)(cairo_, pen.width);
  use(pen.colour);
  // Cairo's time grows with the square of a path that crosses itself, so a long one goes in pieces.
  constexpr size_t kPiece = 400;
  for (size_t from = 0; from + 1 < points.size(); from += kPiece) {
    for (const Point& point : points.subspan(from, std::min(kPiece + 1, points.size() - from)))
      SWARF_CAIRO(cairo_line_to)(cairo_, point.x, point.y);
    SWARF_CAIRO(cairo_stroke)(cairo_);
  }
}

void CairoCanvas::strip(std::span<const Point> points, Colour colour) {
  const size_t pairs = points.size() / 2;
  for (size_t i = 0; i < pairs; ++i) SWARF_CAIRO(cairo_line_to)(cairo_, points[2 * i].x, points[2 * i].y);
  for (size_t i = pairs; i-- > 0;)
    SWARF_CAIRO(cairo_line_to)(cairo_, points[2 * i + 1].x, points[2 * i + 1].y);
  use(colour);
  SWARF_CAIRO(cairo_fill)(cairo_);
}

void CairoCanvas::disc(Point centre, double radius, Colour colour) {
  use(colour);
  SWARF_CAIRO(cairo_arc)(cairo_, centre.x, centre.y, radius, 0, kTurn);
  SWARF_CAIRO(cairo_fill)(cairo_);
}

void CairoCanvas::text(Point at, const std::string& text, const Lettering& lettering) {
  const double width = set_font(text, lettering.size, lettering.bold);
  SWARF_CAIRO(cairo_save)(cairo_);
  SWARF_CAIRO(cairo_translate)(cairo_, at.x, at.y);
  if (lettering.upright) SWARF_CAIRO(cairo_rotate)(cairo_, -kPi / 2);
  SWARF_CAIRO(cairo_move_to)(cairo_, -lettering.anchor * width, kBaselineDrop * lettering.size);
  use(lettering.colour);
  SWARF_CAIRO(cairo_show_text)(cairo_, text.c_str());
  SWARF_CAIRO(cairo_new_path)(cairo_);
  SWARF_CAIRO(cairo_restore)(cairo_);
}

void CairoCanvas::image(const Box& box, int columns, std::span<const Colour> pixels) {
  const CairoSurface surface = cell_image(box, columns, pixels, fineness_);
  SWARF_CAIRO(cairo_save)(cairo_);
  SWARF_CAIRO(cairo_translate)(cairo_, box.left, box.top);
  SWARF_CAIRO(cairo_scale)
  (cairo_, box.width() / SWARF_CAIRO(cairo_image_surface_get_width)(surface.get()),
   box.height() / SWARF_CAIRO(cairo_image_surface_get_height)(surface.get()));
  SWARF_CAIRO(cairo_set_source_surface)(cairo_, surface.get(), 0, 0);
  SWARF_CAIRO(cairo_paint)(cairo_);
  SWARF_CAIRO(cairo_restore)(cairo_);
}

void CairoCanvas::clip(const Box& box) {
  SWARF_CAIRO(cairo_save)(cairo_);
  SWARF_CAIRO(cairo_rectangle)(cairo_, box.left, box.top, box.width(), box.height());
  SWARF_CAIRO(cairo_clip)(cairo_);
}

double CairoCanvas::set_font(const std::string& text, double size, bool bold) {
  SWARF_CAIRO(cairo_select_font_face)
  (cairo_, font_.c_str(), CAIRO_FONT_SLANT_NORMAL, bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  SWARF_CAIRO(cairo_set_font_size)(cairo_, size);
  cairo_text_extents_t extents;
  SWARF_CAIRO(cairo_text_extents)(cairo_, text.c_str(), &extents);
  return extents.x_advance;
}

}  // namespace swarf
