#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "core/base/notices.hpp"
#include "core/table/value.hpp"
#include "io/formats/format.hpp"

namespace vorojoin {

/// Fits fields and their values to a format with column types, and counts what it cannot hold.
class FieldFitter {
 public:
  /// Tells `notices` of changed names and types. Messages call the output `path`.
  FieldFitter(const std::vector<Field>& fields, const Format& format, std::string path,
              Notices& notices);

  /// With names that differ in any letter case, and types that the format has.
  const std::vector<Field>& fields() const { return fields_; }
  /// Valid until `value`'s bytes or `buffer` change. Thread-safe.
  Value fit(std::size_t field, const Value& value, std::string& buffer) const;
  std::uint64_t losses_so_far() const { return all_losses_; }
  /// Warns of every value that did not fit.
  void report_losses() const;

 private:
  using Family = Format::Values;
  enum Loss : std::uint8_t {
    cut,
    emptied,
    rounded,
    dropped,
    long_integer,
    control,
    formula,
    zeroed,
    finer_time,
    loss_count
  };

  void fit_names();
  void fit_types(const Format& format);
  Value fit_text(std::size_t field, std::string_view text, std::string& buffer) const;
  Value fit_time(std::size_t field, std::string_view text, std::string& buffer) const;
  Value fit_real(std::size_t field, double real) const;
  void tally(std::size_t field, Loss loss) const {
    ++losses_[field][loss];
    ++all_losses_;
  }

  std::string path_;
  Notices& notices_;
  Family family_;
  bool open_document_;
  std::vector<Field> fields_;
  std::vector<FieldType> source_types_;
  mutable std::vector<std::array<std::atomic<std::uint64_t>, loss_count>> losses_;
  mutable std::atomic<std::uint64_t> all_losses_ = 0;
};

inline bool forbidden_in_xml(unsigned char c) {
  return c < ' ' && c != '\t' && c != '\n' && c != '\r';
}

/// `wanted`, or that with a number after it, such that no field has the name in any letter case.
std::string unused_name(const std::string& wanted, const std::vector<Field>& fields);

}  // namespace vorojoin
