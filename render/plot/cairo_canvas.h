#pragma once

#include <cairo.h>

#include <memory>

#include "engine/base/opened.h"
#include "render/plot/canvas.h"

#define SWARF_CAIRO(name) SWARF_OPENED("libcairo.so.2", name)

namespace swarf {

using CairoSurface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

inline CairoSurface own_surface(cairo_surface_t* surface) {
  return {surface, SWARF_CAIRO(cairo_surface_destroy)};
}

/// Throws `std::runtime_error` unless it is a success.
void check_cairo(cairo_status_t status);

/// Cairo's writer for a `std::ostream`. A failed write shows in the stream, which its owner checks.
cairo_status_t cairo_to_stream(void* stream, const unsigned char* data, unsigned int length);

/// Rows of cells, from the top, as an image for this box. Viewers smooth an image as they stretch it, so each
/// cell gets enough pixels to stay square: `fineness` for each of the canvas's.
CairoSurface cell_image(const Box& box, int columns, std::span<const Colour> cells, double fineness);

/// Text is centred on its point by a baseline that lies this share of its size lower.
inline constexpr double kBaselineDrop = 0.36;
/// A dash and its gap, in widths of the line.
inline constexpr double kDashes[] = {3.5, 2.5};

class CairoCanvas : public Canvas {
 public:
  /// The surface has `scale` units for each of the canvas's pixels. See `cell_image` for `fineness`.
  CairoCanvas(cairo_surface_t* surface, double scale, std::string font, double fineness);

  void fill(Colour colour);
  void check() const { check_cairo(SWARF_CAIRO(cairo_status)(cairo_)); }

  void line(std::span<const Point> points, const Pen& pen) override;
  void strip(std::span<const Point> points, Colour colour) override;
  void disc(Point centre, double radius, Colour colour) override;
  void text(Point at, const std::string& text, const Lettering& lettering) override;
  double text_width(const std::string& text, double size) override { return set_font(text, size, false); }
  void image(const Box& box, int columns, std::span<const Colour> pixels) override;
  void clip(const Box& box) override;
  void unclip() override { SWARF_CAIRO(cairo_restore)(cairo_); }

 private:
  void use(Colour colour);
  /// Returns the text's width.
  double set_font(const std::string& text, double size, bool bold);

  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> owner_;
  cairo_t* cairo_;
  std::string font_;
  double fineness_;
};

}  // namespace swarf
