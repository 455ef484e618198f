#include <fmt/core.h>
#include <matio.h>

#include <algorithm>
#include <cstdint>
#include <mutex>

#include "engine/base/encoding.h"
#include "engine/base/input_error.h"
#include "engine/base/opened.h"
#include "engine/base/spelling.h"
#include "engine/signal/binary/formats.h"
#include "engine/signal/text/layout.h"

#ifndef SWARF_MATIO
#define SWARF_MATIO "libmatio.so"
#endif
#define SWARF_MAT(name) SWARF_OPENED(SWARF_MATIO, name)

namespace swarf {
namespace {

/// A wider matrix is a picture or a grid, and holds no channels.
constexpr size_t kMostMatrixColumns = 64;
constexpr int kDeepestStruct = 4;

double element_count(const matvar_t& variable) {
  double count = variable.rank > 0 && variable.dims != nullptr ? 1 : 0;
  for (int i = 0; count > 0 && i < variable.rank; ++i) count *= static_cast<double>(variable.dims[i]);
  return count;
}

/// The fields of a struct, or the cells of a cell array.
std::span<matvar_t* const> members_of(const matvar_t& variable) {
  if ((variable.class_type != MAT_C_STRUCT && variable.class_type != MAT_C_CELL) || variable.data == nullptr)
    return {};
  return {static_cast<matvar_t* const*>(variable.data), variable.nbytes / sizeof(matvar_t*)};
}

double total_count(const matvar_t& variable) {
  double count = element_count(variable);
  for (const matvar_t* member : members_of(variable)) count += member != nullptr ? total_count(*member) : 0;
  return count;
}

std::vector<double> numbers_at(const void* data, const matvar_t& variable) {
  const auto count = static_cast<size_t>(element_count(variable));
  const auto as = [&]<typename Number>(Number /*kind*/) {
    const auto* first = static_cast<const Number*>(data);
    return first != nullptr && count * sizeof(Number) <= variable.nbytes
               ? std::vector<double>(first, first + count)
               : std::vector<double>();
  };
  switch (variable.data_type) {
    case MAT_T_DOUBLE:
      return as(double{});
    case MAT_T_SINGLE:
      return as(float{});
    case MAT_T_INT8:
      return as(std::int8_t{});
    case MAT_T_INT16:
      return as(std::int16_t{});
    case MAT_T_INT32:
      return as(std::int32_t{});
    case MAT_T_INT64:
      return as(std::int64_t{});
    case MAT_T_UINT8:
      return as(std::uint8_t{});
    case MAT_T_UINT16:
    case MAT_T_UTF16:
      return as(std::uint16_t{});
    case MAT_T_UINT32:
      return as(std::uint32_t{});
    case MAT_T_UINT64:
      return as(std::uint64_t{});
    default:
      return {};
  }
}

std::string text_of(const matvar_t& variable) {
  if (variable.data_type == MAT_T_UTF8)
    return as_text({static_cast<const char*>(variable.data), variable.nbytes});
  std::string bytes;
  for (const double code : numbers_at(variable.data, variable))
    bytes += static_cast<char>(code < 256 ? static_cast<int>(code) : '?');
  return as_text(bytes);
}

/// A vector is an array, a matrix has one for each of its shorter side, and a number or a text is a field.
void add_variable(const matvar_t& variable, int depth, NamedArrays& found) {
  if (variable.name == nullptr || variable.name[0] == 0 || variable.data == nullptr || variable.rank != 2)
    return;
  const TableColumn label = split_label(excerpt(variable.name));
  if (variable.class_type == MAT_C_STRUCT && element_count(variable) == 1 && depth < kDeepestStruct) {
    for (const matvar_t* member : members_of(variable))
      if (member != nullptr) add_variable(*member, depth + 1, found);
  }
  if (variable.class_type == MAT_C_CHAR)
    found.fields.push_back({label.name, label.unit, excerpt(text_of(variable))});
  if (variable.class_type < MAT_C_DOUBLE || variable.class_type > MAT_C_UINT64) return;

  const auto* split = static_cast<const mat_complex_split_t*>(variable.data);
  std::vector<std::vector<double>> parts{
      numbers_at(variable.isComplex != 0 ? split->Re : variable.data, variable)};
  if (variable.isComplex != 0) parts.push_back(numbers_at(split->Im, variable));
  const auto [columns, rows] = std::minmax(variable.dims[0], variable.dims[1]);
  if (parts.front().empty() || parts.back().empty() || columns > kMostMatrixColumns) return;
  if (rows == 1) return found.fields.push_back({label.name, label.unit, fmt::format("{}", parts[0][0])});
  for (size_t column = 0; column < columns; ++column) {
    for (size_t part = 0; part < parts.size(); ++part) {
      NamedArrays::Array& array = found.arrays.emplace_back(NamedArrays::Array{label});
      if (columns > 1) array.label.name += fmt::format(" column {}", column + 1);
      if (parts.size() > 1) array.label.name += part == 0 ? " real" : " imaginary";
      for (size_t row = 0; row < rows; ++row)
        array.values.push_back(
            parts[part][rows == variable.dims[0] ? column * rows + row : row * columns + column]);
    }
  }
}

}  // namespace

NamedArrays read_mat(const std::string& file) {
  require_library(SWARF_MATIO, file);
  // HDF5 serves one thread at a time, and libmatio reports faults only to its log.
  static std::mutex guard;
  static bool faulty = false;
  const std::scoped_lock lock(guard);
  faulty = false;
  SWARF_MAT(Mat_LogInitFunc)
  ("swarf", [](int level, auto /*message*/) { faulty = faulty || level <= MATIO_LOG_LEVEL_CRITICAL; });
  const std::unique_ptr<mat_t, decltype(&Mat_Close)> mat(SWARF_MAT(Mat_Open)(file.c_str(), MAT_ACC_RDONLY),
                                                         SWARF_MAT(Mat_Close));
  NamedArrays found;
  for (double count = 0; mat && !faulty;) {
    const std::unique_ptr<matvar_t, decltype(&Mat_VarFree)> variable(
        SWARF_MAT(Mat_VarReadNextInfo)(mat.get()), SWARF_MAT(Mat_VarFree));
    if (!variable) break;
    if (variable->class_type != MAT_C_STRUCT &&
        (variable->class_type < MAT_C_CHAR || variable->class_type > MAT_C_UINT64))
      continue;
    if (count += total_count(*variable); count > kMostTableValues)
      throw InputError(
          {file}, fmt::format("has more than the limit of {} million numbers", kMostTableValues / 1'000'000),
          "Save only the signals that are needed");
    if (SWARF_MAT(Mat_VarReadDataAll)(mat.get(), variable.get()) != 0) faulty = true;
    if (!faulty) add_variable(*variable, 0, found);
  }
  if (!mat || faulty)
    throw InputError({file}, "cannot be read as a MATLAB file",
                     "Copy it again, or save only its signals, as plain vectors or matrices");
  // The columns of a lone matrix are told by their order, as in a table with no labels.
  const auto variable_of = [](const NamedArrays::Array& array) {
    return array.label.name.substr(0, array.label.name.find(" column "));
  };
  if (found.arrays.size() > 1 && variable_of(found.arrays.front()) == variable_of(found.arrays.back()) &&
      !found.arrays.back().label.name.ends_with("imaginary"))
    for (NamedArrays::Array& array : found.arrays) array.label.name.clear();
  return found;
}

}  // namespace swarf
