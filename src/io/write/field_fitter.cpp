#include "io/write/field_fitter.hpp"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/strings.hpp"
#include "core/table/value_text.hpp"
#include "io/gdal/fields.hpp"
#include "io/gdal/setup.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t dbf_name_bytes = 10;
constexpr std::size_t dbf_text_bytes = 254;
constexpr std::size_t cell_text_bytes = 32'767;

/// At most `bytes` of UTF-8, ending on a whole character.
std::string_view whole_characters(std::string_view text, std::size_t bytes) {
  while (bytes > 0 && bytes < text.size() &&
         (static_cast<unsigned char>(text[bytes]) & 0xC0U) == 0x80) {
    --bytes;
  }
  return text.substr(0, bytes);
}

bool driver_has_type(const Format& format, FieldType type) {
  const bool as_text =
      std::count(format.types_as_text.begin(), format.types_as_text.end(), type) > 0;
  if (as_text || format.values == Format::Values::json) {
    return !as_text;
  }
  set_up_gdal();
  OGRFieldDefn definition("", OFTString);
  set_ogr_type(definition, type);
  const char* const types = GetGDALDriverManager()
                                ->GetDriverByName(std::string(format.name).c_str())
                                ->GetMetadataItem(GDAL_DMD_CREATIONFIELDDATATYPES);
  const CPLStringList names(CSLTokenizeString(types ? types : "Integer Real String"));
  return names.FindString(OGRFieldDefn::GetFieldTypeName(definition.GetType())) >= 0;
}

bool reads_back_as(const std::string& digits, double real) {
  return CPLAtof(digits.c_str()) == real;
}

/// From 10 up they make the 17 digits that any double survives.
bool survives_15_decimals(double real) {
  if (std::abs(real) >= 10) {
    return true;
  }
  const std::string shortest = fmt::format("{}", std::abs(real));
  return shortest.find('e') == std::string::npos
             ? shortest.size() <= 17
             : reads_back_as(fmt::format("{:.15f}", real), real);
}

}  // namespace

std::string unused_name(const std::string& wanted, const std::vector<Field>& fields) {
  std::string name = wanted;
  const auto same = [&](const Field& field) { return equal_ignoring_case(field.name, name); };
  for (int number = 2; std::any_of(fields.begin(), fields.end(), same); ++number) {
    name = fmt::format("{}_{}", wanted, number);
  }
  return name;
}

FieldFitter::FieldFitter(const std::vector<Field>& fields, const Format& format, std::string path,
                         Notices& notices)
    : path_(std::move(path)),
      notices_(notices),
      family_(format.values),
      open_document_(format.reader == Format::Reader::ods),
      fields_(fields),
      losses_(fields.size()) {
  fit_names();
  fit_types(format);
}

void FieldFitter::fit_names() {
  const std::size_t most = family_ == Family::shapefile ? dbf_name_bytes : cell_text_bytes;
  std::set<std::string> taken;
  std::vector<std::size_t> misfits;
  for (std::size_t i = 0; i < fields_.size(); ++i) {  // Names that fit have first claim.
    const std::string& name = fields_[i].name;
    if (name.empty() || name.size() > most || !taken.insert(lower_case(name)).second) {
      misfits.push_back(i);
    }
  }
  std::vector<std::string> changes;
  for (const std::size_t i : misfits) {
    const std::string wanted =
        fields_[i].name.empty() ? fmt::format("field_{}", i + 1) : fields_[i].name;
    std::string name(whole_characters(wanted, most));
    for (int number = 2; !taken.insert(lower_case(name)).second; ++number) {
      const std::string ending = fmt::format("_{}", number);
      name = std::string(whole_characters(wanted, most - ending.size())) + ending;
    }
    changes.push_back(fmt::format("{} to {}", excerpt(fields_[i].name), excerpt(name)));
    fields_[i].name = name;
  }
  if (!changes.empty()) {
    notices_.warn(path_,
                  fmt::format("names must be unique{}; renamed {}",
                              family_ == Family::shapefile ? " and are truncated to 10 bytes" : "",
                              listed(changes, 200)));
  }
}

void FieldFitter::fit_types(const Format& format) {
  std::vector<std::string> as_text;
  std::vector<std::string> as_numbers;
  for (Field& field : fields_) {
    source_types_.push_back(field.type);
    if (!driver_has_type(format, field.type)) {
      as_text.push_back(excerpt(field.name));
      field = {field.name, FieldType::text};
    } else if (family_ == Family::shapefile && field.type == FieldType::boolean) {
      as_numbers.push_back(excerpt(field.name));
      field = {field.name, FieldType::int32, 1};
    } else {
      field = {field.name, field.type};  // Another format's width could only cut values short.
    }
    // GDAL widens a shapefile's text as its values need.
    field.width = family_ == Family::shapefile && field.type == FieldType::text ? 1 : field.width;
  }
  if (!as_text.empty()) {
    notices_.note(path_, fmt::format("written as text, for want of a type that holds them: {}",
                                     listed(as_text)));
  }
  if (!as_numbers.empty()) {
    notices_.note(path_, fmt::format("booleans are written as 1 and 0: {}", listed(as_numbers)));
  }
}

Value FieldFitter::fit(std::size_t field, const Value& value, std::string& buffer) const {
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    return fit_text(field, *text, buffer);
  }
  if (fields_[field].type == FieldType::text && !std::holds_alternative<std::monostate>(value)) {
    buffer.clear();
    append_cell(buffer, value, source_types_[field], {});
    return fit_text(field, buffer, buffer);
  }
  if (family_ == Family::mapinfo && value == Value() && fields_[field].type >= FieldType::boolean &&
      fields_[field].type <= FieldType::float64) {
    tally(field, zeroed);
  }
  if (const auto* real = std::get_if<double>(&value)) {
    return fit_real(field, *real);
  }
  if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    constexpr std::int64_t e15 = 1'000'000'000'000'000;
    if ((family_ == Family::spreadsheet && (*integer >= e15 || *integer <= -e15)) ||
        (family_ == Family::shapefile && (*integer >= 1000 * e15 || *integer <= -100 * e15))) {
      tally(field, long_integer);
    }
  }
  return value;
}

Value FieldFitter::fit_text(std::size_t field, std::string_view text, std::string& buffer) const {
  if (family_ == Family::json) {
    return text;
  }
  if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) {
    tally(field, control);
    text = text.substr(0, zero);
  }
  if (family_ >= Family::mapinfo &&
      (fields_[field].type == FieldType::date_time || fields_[field].type == FieldType::time)) {
    return fit_time(field, text, buffer);
  }
  if (family_ == Family::geopackage || family_ == Family::any) {
    return text;
  }
  if (text.empty()) {
    tally(field, emptied);
  }
  if (family_ == Family::spreadsheet && std::any_of(text.begin(), text.end(), forbidden_in_xml)) {
    tally(field, control);
  }
  if (open_document_ && text.starts_with("of:=")) {  // GDAL would write it as a formula.
    tally(field, formula);
    buffer = std::string("'").append(text);
    text = buffer;
  }
  const std::size_t most = family_ == Family::spreadsheet ? cell_text_bytes : dbf_text_bytes;
  if (text.size() > most) {
    tally(field, cut);
  }
  return whole_characters(text, most);
}

// GDAL would round, and could reach second 60.
Value FieldFitter::fit_time(std::size_t field, std::string_view text, std::string& buffer) const {
  const std::size_t kept = std::min(text.find('.'), text.size()) + 4;
  const std::size_t end = std::min(text.find_first_not_of("0123456789", kept - 3), text.size());
  if (end <= kept) {
    return text;
  }
  tally(field, finer_time);
  return buffer = std::string(text).erase(kept, end - kept);
}

Value FieldFitter::fit_real(std::size_t field, double real) const {
  constexpr double beyond_dbf = 1e23;  // GDAL would write the first 24 digits, as another number.
  const bool held =
      family_ >= Family::mapinfo || (family_ == Family::geopackage && !std::isnan(real)) ||
      (family_ == Family::shapefile ? std::abs(real) < beyond_dbf : std::isfinite(real));
  if (!held) {
    tally(field, dropped);
    return {};
  }
  if ((family_ == Family::shapefile && !survives_15_decimals(real)) ||
      (family_ == Family::spreadsheet &&
       !reads_back_as(open_document_ ? fmt::format("{:.16f}", real) : fmt::format("{:.16g}", real),
                      real))) {
    tally(field, rounded);
  }
  return real;
}

void FieldFitter::report_losses() const {
  const bool dbf = family_ == Family::shapefile;
  const std::array<std::string_view, loss_count> descriptions{
      family_ != Family::spreadsheet ? "text was cut to 254 bytes" : "text was cut to 32,767 bytes",
      "empty text reads back as NULL",
      dbf ? "numbers were rounded to 15 decimals" : "numbers were rounded to 16 digits",
      "numbers that the format cannot hold became NULL",
      "integers are so long that readers of this format round them",
      "text lost control characters, or what follows a zero byte",
      "text got a leading apostrophe, so as not to be a formula",
      "empty numbers became 0",
      "times were cut to the millisecond"};
  for (std::size_t loss = 0; loss < loss_count; ++loss) {
    std::vector<std::string> places;
    for (std::size_t field = 0; field < fields_.size(); ++field) {
      if (const std::uint64_t count = losses_[field][loss]; count > 0) {
        places.push_back(
            fmt::format("{} ({})", excerpt(fields_[field].name), counted(count, "value")));
      }
    }
    if (!places.empty()) {
      notices_.warn(
          path_, fmt::format("{}: {}; CSV keeps every value", descriptions[loss], listed(places)));
    }
  }
}

}  // namespace vorojoin
