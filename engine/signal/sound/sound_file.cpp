#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "engine/base/input_error.h"
#include "engine/signal/sound/formats.h"
#include "engine/signal/sound/sndfile.h"

namespace swarf {
namespace {

/// A recorder that cannot know how long it will run declares about this many bytes, or more, or none.
constexpr double kEndlessBytes = 0x7FFF0000;
constexpr const char* kCutShortRemedy =
    "Copy it again. To hear what there is of it, use: swarf listen - < FILE";

using Handle = std::unique_ptr<SNDFILE, decltype(&sf_close)>;

Handle checked(SNDFILE* file, const std::string& name) {
  if (file != nullptr) return {file, SWARF_SNDFILE(sf_close)};
  std::string reason = SWARF_SNDFILE(sf_strerror)(nullptr);
  while (reason.ends_with('.') || reason.ends_with('\n')) reason.pop_back();
  throw InputError({name}, fmt::format("its header cannot be read as sound ({})", reason),
                   "Save it again as WAV or FLAC");
}

Handle open_stream(ByteStream& bytes, SF_INFO& format, const std::string& name) {
  static SF_VIRTUAL_IO calls{
      .get_filelen = [](void* /*stream*/) { return sf_count_t{1} << 56; },
      .seek = [](sf_count_t offset, int whence, void* pointer) -> sf_count_t {
        auto& stream = *static_cast<ByteStream*>(pointer);
        constexpr sf_count_t kFarthest = sf_count_t{1} << 56;
        const sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? stream.position() : kFarthest;
        stream.seek(std::clamp<sf_count_t>(from + std::clamp(offset, -kFarthest, kFarthest), 0, kFarthest));
        return stream.position();
      },
      .read = [](void* into, sf_count_t count, void* stream) -> sf_count_t {
        return static_cast<sf_count_t>(
            static_cast<ByteStream*>(stream)->read(static_cast<char*>(into), count));
      },
      .tell = [](void* stream) -> sf_count_t { return static_cast<ByteStream*>(stream)->position(); }};
  return checked(SWARF_SNDFILE(sf_open_virtual)(&calls, SFM_READ, &format, &bytes), name);
}

std::string format_name(int code) {
  SF_FORMAT_INFO about{.format = code};
  return SWARF_SNDFILE(sf_command)(nullptr, SFC_GET_FORMAT_INFO, &about, sizeof about) == 0 ? about.name : "";
}

bool is_wav(const SF_INFO& format) {
  const int container = format.format & SF_FORMAT_TYPEMASK;
  return container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX;
}

/// The length of the samples by the WAV header.
double declared_bytes(SNDFILE* file) {
  SF_CHUNK_INFO chunk{.id = "data", .id_size = 4};
  const SF_CHUNK_ITERATOR* data = SWARF_SNDFILE(sf_get_chunk_iterator)(file, &chunk);
  return data != nullptr && SWARF_SNDFILE(sf_get_chunk_size)(data, &chunk) == 0 ? chunk.datalen : 0;
}

class SoundSource : public SignalSource {
 public:
  SoundSource(std::unique_ptr<ByteStream> stream, Handle file, const SF_INFO& format, const std::string& name)
      : stream_(std::move(stream)), file_(std::move(file)) {
    const std::string container = format_name(format.format & SF_FORMAT_TYPEMASK);
    const int encoding = format.format & SF_FORMAT_SUBMASK;
    info_ = {.name = name,
             .format = container.substr(0, container.find(' ')) + ", " + format_name(encoding),
             .rate = static_cast<double>(format.samplerate),
             .channels = format.channels,
             .full_scale = encoding != SF_FORMAT_FLOAT && encoding != SF_FORMAT_DOUBLE};
    if (!stream_ && format.frames < SF_COUNT_MAX) info_.frames = format.frames;
    // The frames of a lossy format are only an estimate.
    exact_ = info_.frames && encoding <= SF_FORMAT_DOUBLE;
  }

  size_t read(std::span<float> samples) override {
    const auto wanted = static_cast<sf_count_t>(samples.size()) / info_.channels;
    const sf_count_t got =
        std::max<sf_count_t>(SWARF_SNDFILE(sf_readf_float)(file_.get(), samples.data(), wanted), 0);
    done_ += got;
    const double seconds = static_cast<double>(done_) / info_.rate;
    if (got < wanted && exact_ && done_ < info_.frames) {
      throw InputError({info_.name},
                       fmt::format("the sound breaks off after {:.3g} s of {:.3g}", seconds,
                                   static_cast<double>(info_.frames.value_or(0)) / info_.rate),
                       kCutShortRemedy);
    }
    if (!std::ranges::all_of(samples.first(got * info_.channels),
                             [](float x) { return std::abs(x) < kLargestSample; }))
      throw InputError({info_.name}, fmt::format("a sample just before {:.3g} s is not a number", seconds),
                       "Export it again");
    return got;
  }

 private:
  std::unique_ptr<ByteStream> stream_;
  Handle file_;
  sf_count_t done_ = 0;
  bool exact_ = false;
};

/// The library reads a WAV file that is cut short as if it were whole.
void check_whole(SNDFILE* file, const SF_INFO& format, const std::string& path) {
  const double declared = declared_bytes(file),
               present = static_cast<double>(std::filesystem::file_size(path));
  if (declared <= present || declared >= kEndlessBytes) return;
  throw InputError({path},
                   fmt::format("the sound breaks off after {:.3g} s, at byte {:.0f} of its {:.0f}",
                               static_cast<double>(format.frames) / format.samplerate, present, declared),
                   kCutShortRemedy);
}

}  // namespace

std::unique_ptr<SignalSource> open_sound_file(const std::string& path) {
  SF_INFO format{};
  Handle file = checked(SWARF_SNDFILE(sf_open)(path.c_str(), SFM_READ, &format), path);
  if (is_wav(format)) check_whole(file.get(), format, path);
  // A recorder that was stopped may never have written the length.
  if (is_wav(format) && format.frames == 0)
    return open_sound_stream(std::make_unique<ByteStream>(path), path);
  return std::make_unique<SoundSource>(nullptr, std::move(file), format, path);
}

std::unique_ptr<SignalSource> open_sound_stream(std::unique_ptr<ByteStream> stream, const std::string& name,
                                                std::optional<double> raw_rate) {
  SF_INFO format{};
  if (raw_rate) {
    format = {.samplerate = static_cast<int>(std::lround(*raw_rate)),
              .channels = 1,
              .format = SF_FORMAT_RAW | SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE};
  }
  Handle file = open_stream(*stream, format, name);
  const bool plain = (format.format & SF_FORMAT_SUBMASK) <= SF_FORMAT_DOUBLE &&
                     (format.format & SF_FORMAT_ENDMASK) != SF_ENDIAN_BIG;
  if (is_wav(format) && plain && (format.frames == 0 || declared_bytes(file.get()) >= kEndlessBytes)) {
    // Its samples go on until the stream ends.
    SF_INFO endless = format;
    endless.format = SF_FORMAT_RAW | (format.format & SF_FORMAT_SUBMASK) | SF_ENDIAN_LITTLE;
    stream->restart_here();
    file = open_stream(*stream, endless, name);
  }
  return std::make_unique<SoundSource>(std::move(stream), std::move(file), format, name);
}

}  // namespace swarf
