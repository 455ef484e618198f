#include "render/plot/svg_canvas.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "engine/report/wording.h"
#include "render/plot/cairo_canvas.h"
#include "render/plot/png.h"

namespace swarf {
namespace {

std::string as_xml_text(const std::string& text) {
  std::string safe;
  for (const char c : printable(text))
    safe += c == '&'   ? "&amp;"
            : c == '<' ? "&lt;"
            : c == '>' ? "&gt;"
            : c == '"' ? "&quot;"
                       : std::string(1, c);
  return safe;
}

/// The attributes of a "fill" or a "stroke".
std::string svg_paint(std::string_view kind, Colour colour) {
  return fmt::format(R"({}="#{:02x}{:02x}{:02x}")", kind, colour.red, colour.green, colour.blue) +
         (colour.alpha == 255 ? "" : fmt::format(R"( {}-opacity="{:.3f}")", kind, colour.alpha / 255.0));
}

std::string svg_point(Point point) { return fmt::format("{:.2f},{:.2f} ", point.x, point.y); }

std::string svg_box(const Box& box) {
  return fmt::format(R"(x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}")", box.left, box.top,
                     box.width(), box.height());
}

}  // namespace

SvgCanvas::SvgCanvas(std::ostream& out, Point size, Colour paper, const std::string& font, Canvas& ruler,
                     double fineness)
    : out_(out), ruler_(ruler), fineness_(fineness) {
  // The family stands in a string of CSS, which these two would end.
  std::string family = font;
  std::erase_if(family, [](char c) { return c == '\'' || c == '\\'; });
  out_ << R"(<?xml version="1.0" encoding="UTF-8"?>)" << '\n'
       << R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" )"
       << fmt::format(R"(width="{:.2f}pt" height="{:.2f}pt" viewBox="0 0 {:.2f} {:.2f}" )",
                      kPointsPerPixel * size.x, kPointsPerPixel * size.y, size.x, size.y)
       << fmt::format(R"(font-family="'{}', sans-serif" stroke-linejoin="round">)", as_xml_text(family))
       << fmt::format("\n<rect {} {}/>\n", svg_box({0, 0, size.x, size.y}), svg_paint("fill", paper));
}

void SvgCanvas::finish() { out_ << "</svg>\n"; }

void SvgCanvas::line(std::span<const Point> points, const Pen& pen) {
  if (points.size() < 2) return;
  out_ << fmt::format(R"(<polyline fill="none" {} stroke-width="{:.2f}" )", svg_paint("stroke", pen.colour),
                      pen.width);
  if (pen.dashed)
    out_ << fmt::format(R"(stroke-dasharray="{:.2f} {:.2f}" )", kDashes[0] * pen.width,
                        kDashes[1] * pen.width);
  out_ << "points=\"";
  for (const Point& point : points) out_ << svg_point(point);
  out_ << "\"/>\n";
}

void SvgCanvas::strip(std::span<const Point> points, Colour colour) {
  const size_t pairs = points.size() / 2;
  if (pairs == 0) return;
  out_ << "<polygon " << svg_paint("fill", colour) << " points=\"";
  for (size_t i = 0; i < pairs; ++i) out_ << svg_point(points[2 * i]);
  for (size_t i = pairs; i-- > 0;) out_ << svg_point(points[2 * i + 1]);
  out_ << "\"/>\n";
}

void SvgCanvas::disc(Point centre, double radius, Colour colour) {
  out_ << fmt::format(R"(<circle cx="{:.2f}" cy="{:.2f}" r="{:.2f}" {}/>)", centre.x, centre.y, radius,
                      svg_paint("fill", colour))
       << '\n';
}

void SvgCanvas::text(Point at, const std::string& text, const Lettering& lettering) {
  if (text.empty()) return;
  out_ << fmt::format(R"(<text x="{:.2f}" y="{:.2f}" font-size="{:.2f}" {})", at.x,
                      at.y + kBaselineDrop * lettering.size, lettering.size,
                      svg_paint("fill", lettering.colour));
  if (lettering.anchor > 0)
    out_ << (lettering.anchor < 1 ? R"( text-anchor="middle")" : R"( text-anchor="end")");
  if (lettering.bold) out_ << R"( font-weight="bold")";
  if (lettering.upright) out_ << fmt::format(" transform=\"rotate(-90 {:.2f} {:.2f})\"", at.x, at.y);
  out_ << '>' << as_xml_text(text) << "</text>\n";
}

void SvgCanvas::image(const Box& box, int columns, std::span<const Colour> pixels) {
  std::ostringstream png;
  std::ostream* const stream = &png;
  check_cairo(SWARF_CAIRO(cairo_surface_write_to_png_stream)(
      cell_image(box, columns, pixels, fineness_).get(), cairo_to_stream, stream));
  out_ << "<image " << svg_box(box) << R"( preserveAspectRatio="none" xlink:href=")"
       << png_data_url(png.str()) << "\"/>\n";
}

void SvgCanvas::clip(const Box& box) {
  out_ << fmt::format("<clipPath id=\"clip{0}\"><rect {1}/></clipPath><g clip-path=\"url(#clip{0})\">\n",
                      ++clips_, svg_box(box));
}

void SvgCanvas::unclip() { out_ << "</g>\n"; }

}  // namespace swarf
