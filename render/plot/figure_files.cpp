#include "render/plot/figure_files.h"

#include <cairo-pdf.h>
#include <fmt/core.h>
#include <fontconfig/fontconfig.h>

#include <algorithm>
#include <cmath>

#include "engine/base/spelling.h"
#include "engine/report/wording.h"
#include "render/plot/cairo_canvas.h"
#include "render/plot/paint.h"
#include "render/plot/png.h"
#include "render/plot/svg_canvas.h"

#define SWARF_FONTCONFIG(name) SWARF_OPENED("libfontconfig.so.1", name)

namespace swarf {
namespace {

constexpr double kCssPixel = 25.4e-3 / 96, kScreenScale = 2, kPrintScale = 300.0 / 96;
/// Journals ask for no smaller text than this, in points.
constexpr double kSmallestText = 7;
/// In multiples of the text's size: the room that a plot reads well in, the least that shows anything, and
/// what the title takes.
constexpr Point kRoomyPlot{27, 17}, kTightPlot{17, 9};
constexpr double kTitleRoom = 4;

/// How a figure is laid out in a style.
struct Sheet {
  Point size;
  int columns;
  Theme theme;
  double scale = kScreenScale;  ///< Dots for each pixel.
  bool is_enlarged = false;

  Sheet(const Figure& figure, const FigureStyle& style) : size(figure.size), columns(figure.columns) {
    if (!style.width && !style.height && !style.font_size) return;
    if (style.width || style.height) scale = kPrintScale;
    const double zoom = style.width    ? *style.width / kCssPixel / size.x
                        : style.height ? *style.height / kCssPixel / size.y
                                       : 1;
    double& em = theme.text_size;
    em = style.font_size ? *style.font_size / kPointsPerPixel
                         : std::clamp(zoom * em, kSmallestText / kPointsPerPixel, em);
    size = {zoom * size.x, style.height ? *style.height / kCssPixel : zoom * size.y};
    // Plots that would be too narrow side by side go under each other, if the height is free to grow.
    while (!style.height && columns > 1 && size.x < columns * kRoomyPlot.x * em) --columns;
    const auto rows = [&](int across) {
      return std::max(1.0, std::ceil(static_cast<double>(figure.plots.size()) / across));
    };
    if (!style.height) {
      const double stacked = size.y * rows(columns) / rows(figure.columns) * figure.columns / columns;
      size.y = std::max(stacked, (rows(columns) * kRoomyPlot.y + kTitleRoom) * em);
    }
    const Point least{columns * kTightPlot.x * em, (rows(columns) * kTightPlot.y + kTitleRoom) * em};
    is_enlarged = size.x < least.x || size.y < least.y;
    size = {std::max(size.x, least.x), std::max(size.y, least.y)};
  }

  void paint(Canvas& canvas, const Figure& figure) const {
    paint_figure(canvas, figure, theme, size, columns);
  }

  void paint(cairo_surface_t* surface, double units, const Figure& figure, const std::string& font) const {
    CairoCanvas canvas(surface, units, font, scale);
    canvas.fill(theme.paper);
    paint(canvas, figure);
    canvas.check();
  }
};

/// The family that this system draws when it is asked for this one.
std::string installed_family(const std::string& font) {
  using Pattern = std::unique_ptr<FcPattern, decltype(&FcPatternDestroy)>;
  const Pattern wanted(SWARF_FONTCONFIG(FcPatternCreate)(), SWARF_FONTCONFIG(FcPatternDestroy));
  SWARF_FONTCONFIG(FcPatternAddString)
  (wanted.get(), FC_FAMILY, reinterpret_cast<const FcChar8*>(font.c_str()));
  SWARF_FONTCONFIG(FcConfigSubstitute)(nullptr, wanted.get(), FcMatchPattern);
  SWARF_FONTCONFIG(FcDefaultSubstitute)(wanted.get());
  FcResult result = FcResultMatch;
  const Pattern found(SWARF_FONTCONFIG(FcFontMatch)(nullptr, wanted.get(), &result),
                      SWARF_FONTCONFIG(FcPatternDestroy));
  FcChar8* family = nullptr;
  if (!found || SWARF_FONTCONFIG(FcPatternGetString)(found.get(), FC_FAMILY, 0, &family) != FcResultMatch)
    return font;
  return reinterpret_cast<const char*>(family);
}

}  // namespace

void write_png(std::ostream& out, const Figure& figure, const FigureStyle& style) {
  const Sheet sheet(figure, style);
  const int width = static_cast<int>(std::lround(sheet.scale * sheet.size.x)),
            height = static_cast<int>(std::lround(sheet.scale * sheet.size.y));
  const CairoSurface surface =
      own_surface(SWARF_CAIRO(cairo_image_surface_create)(CAIRO_FORMAT_RGB24, width, height));
  sheet.paint(surface.get(), sheet.scale, figure, style.font);
  SWARF_CAIRO(cairo_surface_flush)(surface.get());
  const auto* pixel =
      reinterpret_cast<const std::uint32_t*>(SWARF_CAIRO(cairo_image_surface_get_data)(surface.get()));
  std::vector<std::uint8_t> rgb(size_t{3} * width * height);
  for (size_t i = 0; i < rgb.size(); i += 3, ++pixel)
    for (int channel = 0; channel < 3; ++channel) rgb[i + channel] = *pixel >> (16 - 8 * channel);
  encode_png(out, width, height, rgb);
}

void write_svg(std::ostream& out, const Figure& figure, const FigureStyle& style) {
  const Sheet sheet(figure, style);
  const CairoSurface blank = own_surface(SWARF_CAIRO(cairo_image_surface_create)(CAIRO_FORMAT_RGB24, 1, 1));
  CairoCanvas ruler(blank.get(), sheet.scale, style.font, 1);
  SvgCanvas canvas(out, sheet.size, sheet.theme.paper, style.font, ruler, sheet.scale);
  sheet.paint(canvas, figure);
  // Cairo refuses to measure a user's text that is not UTF-8.
  ruler.check();
  canvas.finish();
}

void write_pdf(std::ostream& out, const Figure& figure, const FigureStyle& style) {
  const Sheet sheet(figure, style);
  const CairoSurface surface = own_surface(SWARF_CAIRO(cairo_pdf_surface_create_for_stream)(
      cairo_to_stream, &out, kPointsPerPixel * sheet.size.x, kPointsPerPixel * sheet.size.y));
  sheet.paint(surface.get(), kPointsPerPixel, figure, style.font);
  SWARF_CAIRO(cairo_surface_finish)(surface.get());
  check_cairo(SWARF_CAIRO(cairo_surface_status)(surface.get()));
}

void write_figure(OutputFolder& folder, const std::string& name, const Figure& figure) {
  const FigureStyle& style = folder.figures;
  if (const Sheet sheet(figure, style); sheet.is_enlarged) {
    folder.note(fmt::format("The figure {} is {:.0f} by {:.0f} mm, which is the least that its text needs.",
                            name, 1e3 * kCssPixel * sheet.size.x, 1e3 * kCssPixel * sheet.size.y));
  }
  if (style.font != FigureStyle().font) {
    if (const std::string family = installed_family(style.font); lowercase(family) != lowercase(style.font))
      folder.note(
          fmt::format("No font here is named {}, so PNG and PDF use {}.", printable(style.font), family));
  }
  for (const std::string& format : style.formats) {
    const auto write = format == "png" ? write_png : format == "svg" ? write_svg : write_pdf;
    folder.write(fmt::format("{}.{}", name, format), [&](std::ostream& out) { write(out, figure, style); });
  }
}

}  // namespace swarf
