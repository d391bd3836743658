#include "core/columns/header_row.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/columns/location_candidates.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t max_title_rows = 100;
constexpr std::size_t rows_to_confirm_header = 10;

std::size_t filled_cells(const SampleRow& row) {
  return std::count_if(row.begin(), row.end(),
                       [](const std::string& cell) { return !trimmed(cell).empty(); });
}

/// Whole numbers do not count, since years and indexes serve as names.
bool looks_like_data(const SampleRow& row) {
  std::size_t numbers = 0;
  CellGeometry geometry;
  for (const std::string& cell : row) {
    parse_geometry(cell, geometry);
    const auto pair = parse_coordinate_pair(cell, Axis::y, {.degrees = true});
    if (geometry.kind != CellGeometry::Kind::unreadable ||
        (pair && pair->x != std::floor(pair->x) && pair->y != std::floor(pair->y))) {
      return true;
    }
    if (cell.find_first_not_of("0123456789 ") != std::string::npos &&
        (parse_coordinate(cell, Axis::x, {}) || parse_coordinate(cell, Axis::y, {}))) {
      ++numbers;
    }
  }
  return numbers >= 2;
}

std::vector<std::string_view> requested_columns(const LocationRequest& request) {
  std::vector<std::string_view> wanted{request.x, request.y, request.geometry};
  std::erase(wanted, "");
  return wanted;
}

/// pandas names columns 0, 1, 2 when they have no names.
bool counts_up(const SampleRow& row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i] != std::to_string(i)) {
      return false;
    }
  }
  return true;
}

/// Whether the columns that were requested by number hold numbers in this row, or a missing fix.
bool has_requested_numbers(const SampleRow& row, const LocationRequest& request) {
  const auto x = column_numbered(row, request.x);
  const auto y = column_numbered(row, request.y);
  const auto is_no_name = [&](std::size_t column) {
    return parse_number(row[column], {}) || trimmed(row[column]).empty();
  };
  // No two columns have one name, but both halves of a missing fix say NA or the like.
  if (x && y && x != y && row[*x] == row[*y]) {
    return true;
  }
  return x && y && is_no_name(*x) && is_no_name(*y) && !counts_up(row);
}

/// `rows` starts with the row in question. If that `may_be_data`, its words are not enough: the
/// rows below must hold what they promise.
bool names_location(std::span<const SampleRow> rows, const LocationRequest& request, bool wide,
                    bool may_be_data) {
  const SampleRow& row = rows.front();
  const std::vector<std::string_view> wanted = requested_columns(request);
  const auto is_name = [&](std::string_view name) { return column_named(row, name).has_value(); };
  if (!wanted.empty() && std::all_of(wanted.begin(), wanted.end(), is_name)) {
    return true;
  }
  const auto below = rows.subspan(1, std::min(rows.size() - 1, rows_to_confirm_header));
  const auto candidates = location_candidates({row, {below.begin(), below.end()}});
  // Any title above a column of WKT would pass for its name.
  return std::any_of(candidates.begin(), candidates.end(), [&](const LocationCandidate& each) {
    const bool mere_letters = row[each.columns.x] == "E" && looks_like_data(row);
    const bool borne_out =
        !below.empty() && each.rank != LocationCandidate::Rank::implausible && !mere_letters;
    return (each.columns.form == LocationColumns::Form::two_columns || wide) &&
           (borne_out || !may_be_data);
  });
}

}  // namespace

HeaderRow find_header(std::span<const SampleRow> rows, const LocationRequest& request) {
  const std::size_t width = usual_width(rows);
  HeaderRow header;
  for (std::size_t i = 0; i < std::min(rows.size(), max_title_rows); ++i) {
    if (rows[i].size() > max_columns) {
      return {i, i == 0};  // So that it is refused, and not read with another delimiter.
    }
    const std::size_t filled = filled_cells(rows[i]);
    const bool wide = rows[i].size() >= width && (2 * filled > width || filled + 1 >= width) &&
                      (filled > 1 || width == 1 || (i == 0 && trimmed(rows[i][0]).empty()));
    if (has_requested_numbers(rows[i], request) && (wide || header.index)) {
      break;
    }
    const bool data = looks_like_data(rows[i]);
    // A table of measurements may have wavelengths or depths for names.
    if (names_location(rows.subspan(i), request, wide && !data, data || header.index)) {
      return {i, true};
    }
    if (data && (wide || header.index)) {
      break;
    }
    if (!header.index && wide) {
      header.index = i;
    }
  }
  if (!header.index && !rows.empty() && !looks_like_data(rows[0]) &&
      !has_requested_numbers(rows[0], request)) {
    header.index = 0;
  }
  return header;
}

std::size_t usual_width(std::span<const SampleRow> rows) {
  std::map<std::size_t, std::size_t> counts;
  std::size_t usual = 0;
  for (const SampleRow& row : rows) {
    // Of widths that are equally common, the later is less likely to be a title's.
    if (const std::size_t count = ++counts[row.size()]; count >= counts[usual]) {
      usual = row.size();
    }
  }
  return usual;
}

std::string name_for_column(std::size_t column) { return "field_" + std::to_string(column + 1); }

}  // namespace vorojoin
