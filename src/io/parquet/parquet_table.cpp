#include "io/parquet/parquet_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/arrow/arrow_builder.hpp"
#include "core/arrow/geometry_columns.hpp"
#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/column_types.hpp"
#include "core/columns/location_choice.hpp"

namespace vorojoin {
namespace {

constexpr std::string_view join_parts_apart =
    "join the files in separate runs, or write them again with one schema";

/// With all that the file says of it, wherever that stands.
ArrowVector table_in(const ParquetFile& file) {
  ArrowVector table = file.describe();
  if (table.children.size() != file.columns().size()) {
    throw Error(file.path(), "its schema cannot be read", get_a_whole_copy);
  }
  for (const auto& [key, value] : file.metadata()) {
    table.metadata[key] = value;
  }
  table.metadata.erase("ARROW:schema");
  for (std::size_t column = 0; column < table.children.size(); ++column) {
    table.children[column].metadata.merge(file.columns()[column].geometry_metadata(table.metadata));
  }
  return table;
}

bool mean_one_system(const Geodesy& geodesy, const std::string& a, const std::string& b) {
  if (a == b || a.empty() || b.empty()) {
    return a == b;
  }
  const std::optional<Crs> one = geodesy.parse(a);
  const std::optional<Crs> other = geodesy.parse(b);
  return one && other && geodesy.same_system(*one, *other) && one->epoch == other->epoch;
}

bool have_same_systems(const Geodesy& geodesy, const ArrowVector& a, const ArrowVector& b,
                       const std::string& path) {
  const auto systems = [&](const ArrowVector& table) {
    std::map<std::string, std::string> by_name;
    for (const GeometryColumn& geometry : geometry_columns(table, path)) {
      by_name[lower_case(table.children[geometry.column].name)] = geometry.crs;
    }
    return by_name;
  };
  std::map<std::string, std::string> first = systems(a);
  for (const auto& [name, crs] : systems(b)) {
    if (!mean_one_system(geodesy, std::exchange(first[name], ""), crs)) {
      return false;
    }
  }
  return std::all_of(first.begin(), first.end(),
                     [](const auto& each) { return each.second.empty(); });
}

/// Arrow's copy of a schema adds to Parquet's types. Makes `common` say only what holds for both,
/// and returns false if their values would mean different things.
bool reconcile(ArrowVector& common, const ArrowVector& own) {
  if (common.format != own.format) {
    const auto tells_meaning = [](const ArrowVector& type) {
      return type.format.starts_with("tD") || type.format.starts_with("+w");
    };
    if (tells_meaning(common) || tells_meaning(own)) {
      return false;
    }
    common.format = common.dictionary.empty() ? common.format : "i";
  }
  std::erase_if(common.metadata, [&](const auto& entry) {
    return !entry.first.starts_with("ARROW:extension") &&
           own.metadata_at(entry.first) != entry.second;
  });
  for (std::size_t i = 0; i < std::min(common.children.size(), own.children.size()); ++i) {
    if (!reconcile(common.children[i], own.children[i])) {
      return false;
    }
  }
  return true;
}

}  // namespace

class ParquetTable::Reader {
 public:
  Reader(const ParquetTable& table, std::vector<std::size_t> columns)
      : table_(table), columns_(std::move(columns)) {}

  std::optional<ArrowVector> operator()() {
    for (; group_ < table_.groups_.size(); ++group_, decode_ = nullptr) {
      if (!decode_) {
        start(table_.groups_[group_]);
      }
      if (std::optional<ArrowVector> stored = decode_()) {
        return completed(std::move(*stored));
      }
    }
    return {};
  }

 private:
  void start(const RowGroup& group) {
    part_ = table_.open(group.part);
    rows_done_ = 0;
    std::vector<std::size_t> in_file;
    for (const std::size_t column : columns_) {
      if (column < table_.stored_.size()) {
        in_file.push_back(part_->columns[column]);
      }
    }
    const auto only_count = [this, rows = group.rows] {
      return rows_done_ < rows ? std::optional(ArrowVector::batch_of({}, rows)) : std::nullopt;
    };
    decode_ = in_file.empty() ? only_count : part_->file.decode(group.number, in_file);
  }

  ArrowVector completed(ArrowVector stored) {
    const std::uint64_t first = std::exchange(rows_done_, rows_done_ + stored.length);
    const ArrowVector implied = stored.children.size() == columns_.size()
                                    ? ArrowVector()
                                    : table_.implied(table_.groups_[group_], stored.length,
                                                     [&](std::size_t row) { return first + row; });
    ArrowVector batch = ArrowVector::batch_of({}, stored.length);
    batch.metadata = table_.columns_.metadata;
    for (std::size_t next = 0; const std::size_t column : columns_) {
      batch.children.push_back(column < table_.stored_.size()
                                   ? stored.children[next++]
                                   : implied.children[column - table_.stored_.size()]);
      const ArrowVector& described = table_.columns_.children[column];
      batch.children.back().name = described.name;
      if (batch.children.back().has_type_of(described)) {
        batch.children.back().metadata = described.metadata;
        batch.children.back().flags = described.flags;
      }
    }
    return batch;
  }

  const ParquetTable& table_;
  std::vector<std::size_t> columns_;
  std::size_t group_ = 0;
  std::uint64_t rows_done_ = 0;
  std::shared_ptr<const OpenPart> part_;
  BatchReader decode_;
};

ParquetTable::ParquetTable(std::span<const std::string> paths, ParquetTools tools,
                           bool crs_is_stated, Notices& notices)
    : name_(paths.front()), tools_(std::move(tools)) {
  for (ParquetPath& place : parquet_paths(paths, notices)) {
    const ParquetFile file(place.path, tools_.open(place.path), tools_.codec);
    parts_.empty() ? start_with(file) : merge(file, crs_is_stated);
    const std::uint64_t first_row = rows_;
    for (std::size_t group = 0; group < file.row_groups(); ++group) {
      groups_.push_back({parts_.size(), group, rows_, std::uint64_t(file.rows_in(group))});
      rows_ += groups_.back().rows;
    }
    parts_.push_back(
        {std::move(place), first_row, PandasIndex::of(file.metadata(), rows_ - first_row).range});
  }
  find_implied();
}

void ParquetTable::start_with(const ParquetFile& file) {
  stored_ = file.columns();
  columns_ = table_in(file);
  bare_ = file.describe(true);
  created_by_ = file.created_by();
}

void ParquetTable::merge(const ParquetFile& file, bool crs_is_stated) {
  const std::vector<std::size_t> places = columns_in(file);
  const ArrowVector table = table_in(file);
  for (std::size_t column = 0; column < stored_.size(); ++column) {
    const ParquetColumn& own = file.columns()[places[column]];
    ParquetColumn& common = stored_[column];
    if (common.has_only_nulls() && !own.has_only_nulls()) {
      common = own;
      common.make_optional();
      columns_.children[column] = table.children[places[column]];
      bare_.children[column] = file.describe(true).children[places[column]];
    } else if (!own.has_only_nulls() &&
               !(own.has_type_of(common) &&
                 reconcile(columns_.children[column], table.children[places[column]]))) {
      throw Error(file.path(),
                  fmt::format("column {} has another type than in {}", excerpt(own.name()),
                              parts_.front().place.path),
                  join_parts_apart);
    }
    if (own.is_optional() || common.is_optional()) {
      common.make_optional();
      columns_.children[column].flags |= ArrowVector::nullable;
    }
  }
  if (!crs_is_stated && !have_same_systems(tools_.geodesy, columns_, table, file.path())) {
    throw Error(file.path(), "its CRS differs from that of " + parts_.front().place.path,
                "join the files in separate runs, or state the CRS if all are in one");
  }
}

std::vector<std::size_t> ParquetTable::columns_in(const ParquetFile& file) const {
  const auto refuse = [&](std::string_view verb, const std::string& column) {
    throw Error(file.path(),
                fmt::format("its columns differ from those of {}: it {} {}",
                            parts_.front().place.path, verb, excerpt(column)),
                join_parts_apart);
  };
  const std::string taken(1, '\0');
  SampleRow names;
  for (const ParquetColumn& column : file.columns()) {
    names.push_back(column.name());
  }
  std::vector<std::size_t> places;
  for (const ParquetColumn& column : stored_) {
    const std::optional<std::size_t> place = column_named(names, column.name());
    place ? places.push_back(*place) : refuse("lacks", column.name());
    names[places.back()] = taken;
  }
  for (const std::string& name : names) {
    if (name != taken) {
      refuse("adds", name);
    }
  }
  return places;
}

void ParquetTable::find_implied() {
  SampleRow names = columns_.column_names();
  std::map<std::string, TypeEvidence> evidence;
  for (const Part& part : parts_) {
    for (const auto& [key, value] : part.place.partition) {
      if (!column_named(names, key)) {
        names.push_back(key);
        implied_.push_back({key});
      }
      evidence[lower_case(key)].add(value.value_or(""), '.');
    }
  }
  for (Field& key : implied_) {
    const FieldType type = evidence[lower_case(key.name)].type(key.name);
    key.type = type == FieldType::int32 || type == FieldType::int64 ? FieldType::int64 : key.type;
  }
  if (const auto& index = parts_.front().index;
      index && !index->name.empty() && !column_named(names, index->name)) {
    implied_.push_back({index->name, FieldType::int64});
    PandasIndex::move_to_column(columns_.metadata, index->name);
  }
  const ArrowVector implied = ArrowBuilder(implied_).columns();
  columns_.children.insert(columns_.children.end(), implied.children.begin(),
                           implied.children.end());
}

ArrowVector ParquetTable::implied(
    const RowGroup& group, std::size_t rows,
    const std::function<std::uint64_t(std::size_t)>& row_in_group) const {
  const Part& part = parts_[group.part];
  std::vector<Value> values(implied_.size());
  for (const auto& [key, value] : part.place.partition) {
    for (std::size_t column = 0; column < implied_.size() && value; ++column) {
      if (equal_ignoring_case(implied_[column].name, key)) {
        values[column] = typed_value(*value, implied_[column].type, {});
      }
    }
  }
  const bool has_index =
      part.index && !implied_.empty() && implied_.back().name == part.index->name;
  return ArrowBuilder(implied_).batch(rows, [&](std::size_t row, std::size_t column) {
    if (!has_index || column + 1 < implied_.size()) {
      return values[column];
    }
    const std::uint64_t row_in_part = group.first_row - part.first_row + row_in_group(row);
    return Value(static_cast<std::int64_t>(part.index->start + part.index->step * row_in_part));
  });
}

const ParquetTable::RowGroup& ParquetTable::group_of(std::uint64_t row) const {
  return *std::partition_point(groups_.begin(), groups_.end(), [&](const RowGroup& group) {
    return group.first_row + group.rows <= row;
  });
}

std::pair<const std::string&, std::uint64_t> ParquetTable::file_of(std::uint64_t row) const {
  const Part& part = parts_[group_of(row).part];
  return {part.place.path, part.first_row};
}

std::shared_ptr<const ParquetTable::OpenPart> ParquetTable::open(std::size_t part) const {
  const std::scoped_lock lock(mutex_);
  if (!last_opened_.second || last_opened_.first != part) {
    const std::string& path = parts_[part].place.path;
    ParquetFile file(path, tools_.open(path), tools_.codec);
    std::vector<std::size_t> columns = columns_in(file);
    last_opened_ = {part,
                    std::make_shared<OpenPart>(OpenPart{std::move(file), std::move(columns)})};
  }
  return last_opened_.second;
}

BatchReader ParquetTable::read(std::vector<std::size_t> columns) const {
  return Reader(*this, std::move(columns));
}

}  // namespace vorojoin
