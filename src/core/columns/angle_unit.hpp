#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

namespace vorojoin {

/// How an angle is packed into one number.
enum class AngleUnit : std::uint8_t { degrees, ddmm, ddmmss, e5, e6, e7, semicircles };

/// As --xy-unit takes them, in the order of the enum.
constexpr std::pair<std::string_view, AngleUnit> angle_units[] = {
    {"degrees", AngleUnit::degrees},
    {"ddmm", AngleUnit::ddmm},
    {"ddmmss", AngleUnit::ddmmss},
    {"e5", AngleUnit::e5},
    {"e6", AngleUnit::e6},
    {"e7", AngleUnit::e7},
    {"semicircles", AngleUnit::semicircles}};

/// Throws UsageError.
AngleUnit angle_unit_named(std::string_view name);

/// "degrees times 10^7"
std::string_view description_of(AngleUnit unit);

/// Absent if no angle is written so, as with 61 minutes.
std::optional<double> in_degrees(double number, AngleUnit unit);

}  // namespace vorojoin
