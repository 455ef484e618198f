#include <fmt/core.h>
#include <zip.h>

#include <memory>
#include <stdexcept>

#include "engine/base/opened.h"
#include "engine/base/spelling.h"
#include "engine/job/library/sheet.h"

#define SWARF_ZIP(name) SWARF_OPENED(SWARF_LIBZIP, name)

namespace swarf {

std::string zipped_file(const std::string& file, std::string_view ending, size_t most_bytes) {
  const auto refuse = [&](const std::string& problem) {
    return InputError({file}, problem, "Export the library again");
  };
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      SWARF_ZIP(zip_open)(file.c_str(), ZIP_RDONLY, nullptr), SWARF_ZIP(zip_discard));
  if (!archive) throw refuse("is a damaged ZIP archive");
  zip_stat_t entry;
  for (zip_uint64_t i = 0; SWARF_ZIP(zip_stat_index)(archive.get(), i, 0, &entry) == 0; ++i) {
    if (!lowercase(entry.name).ends_with(ending)) continue;
    if (entry.size > most_bytes)
      throw refuse(fmt::format("unpacks to more than the limit of {} MB", most_bytes >> 20));
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(
        SWARF_ZIP(zip_fopen_index)(archive.get(), i, 0), SWARF_ZIP(zip_fclose));
    // Reading past the end makes libzip compare the checksum.
    std::string bytes(entry.size + 1, '\0');
    const auto read = SWARF_ZIP(zip_fread);
    if (!member || read(member.get(), bytes.data(), entry.size) != static_cast<zip_int64_t>(entry.size) ||
        read(member.get(), &bytes.back(), 1) != 0)
      throw refuse("is a damaged ZIP archive");
    bytes.pop_back();
    return bytes;
  }
  throw refuse(fmt::format("is a ZIP archive with no {} file in it", ending));
}

}  // namespace swarf
