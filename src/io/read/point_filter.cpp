#include "io/read/point_filter.hpp"

#include <ogr_feature.h>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/column_types.hpp"
#include "io/gdal/fields.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {
namespace {

class RowQuery {
 public:
  explicit RowQuery(RowCondition condition) : condition_(std::move(condition)) {
    auto* const definition = new OGRFeatureDefn();
    for (const Field& field : condition_.fields) {
      OGRFieldDefn ogr_field(std::string(trimmed(field.name)).c_str(), OFTString);
      set_ogr_type(ogr_field, field.type);
      definition->AddFieldDefn(&ogr_field);
    }
    feature_ = std::make_unique<OGRFeature>(definition);  // It owns the definition.
    const GdalMessages messages;
    if (query_.Compile(definition, condition_.where.c_str()) != OGRERR_NONE) {
      throw Error(condition_.file, messages.explain(option() + " cannot be applied"),
                  "write it as SQL, with \"names\" in double quotes and 'text' in single ones");
    }
  }

  std::vector<std::size_t> select(const Cells& values) {
    const GdalMessages messages;
    std::vector<std::size_t> selected;
    for (std::size_t row = 0; row < values.rows(); ++row) {
      for (std::size_t column = 0; column < columns(); ++column) {
        Value value = values.at(row, column);
        if (const auto* text = std::get_if<std::string_view>(&value)) {
          value = typed_value(*text, condition_.fields[column].type, condition_.notation);
        }
        set_ogr_value(*feature_, column, value);
      }
      if (query_.Evaluate(feature_.get()) != FALSE) {
        selected.push_back(row);
      } else {
        ++turned_down_;
      }
    }
    messages.check(condition_.file, option() + " failed", "check the condition");
    return selected;
  }

  std::size_t columns() const { return condition_.fields.size(); }
  std::uint64_t rows_turned_down() const { return turned_down_; }

 private:
  std::string option() const { return "--" + condition_.role + "-where"; }

  RowCondition condition_;
  std::unique_ptr<OGRFeature> feature_;
  OGRFeatureQuery query_;
  std::uint64_t turned_down_ = 0;
};

class FilteredBatch final : public PointBatch, private Rows {
 public:
  FilteredBatch(std::unique_ptr<PointBatch> batch, RowQuery& query)
      : batch_(std::move(batch)), query_(query) {}

  void parse() override { batch_->parse(); }
  void settle() override {
    batch_->settle();
    selected_ = query_.select(batch_->rows().values());
    for (const Coordinates& all : batch_->rows().locations()) {
      locations_.push_back(
          {pick<double>(all.x), pick<double>(all.y), pick<double>(all.z), pick<double>(all.m)});
    }
  }
  Rows& rows() override { return *this; }
  const std::string& path() const override { return batch_->path(); }
  std::string position(std::size_t row) const override { return batch_->position(selected_[row]); }
  std::span<const std::string> track_names() const override { return batch_->track_names(); }

 private:
  template <class Item>
  std::vector<Item> pick(std::span<const Item> all) const {
    std::vector<Item> picked;
    for (std::size_t i = 0; i < selected_.size() && !all.empty(); ++i) {
      picked.push_back(all[selected_[i]]);
    }
    return picked;
  }

  std::span<const Coordinates> locations() const override { return locations_; }
  std::uint64_t source_row(std::size_t row) const override {
    return batch_->rows().source_row(selected_[row]);
  }

  std::span<const std::string_view> lines() override {
    if (lines_.empty()) {
      lines_ = pick(batch_->rows().lines());
    }
    return lines_;
  }

  const Table& values() override {
    if (values_) {
      return *values_;
    }
    const Cells& all = batch_->rows().values();
    Table& table = values_.emplace(query_.columns());
    for (const std::size_t row : selected_) {
      for (std::size_t column = 0; column < query_.columns(); ++column) {
        table.push(all.at(row, column));
      }
      table.end_row();
    }
    return table;
  }

  std::unique_ptr<PointBatch> batch_;
  RowQuery& query_;
  std::vector<std::size_t> selected_;
  std::vector<Coordinates> locations_;
  std::vector<std::string_view> lines_;
  std::optional<Table> values_;
};

class FilteredPoints final : public PointSource {
 public:
  FilteredPoints(std::unique_ptr<PointSource> source, RowCondition condition)
      : source_(std::move(source)), query_(std::move(condition)) {}

  const PointLayer& layer() const override { return source_->layer(); }
  std::unique_ptr<PointBatch> read() override {
    std::unique_ptr<PointBatch> batch = source_->read();
    return batch ? std::make_unique<FilteredBatch>(std::move(batch), query_) : nullptr;
  }
  std::optional<double> progress() const override { return source_->progress(); }
  std::uint64_t rows_given() const override {
    return source_->rows_given() - query_.rows_turned_down();
  }
  void finish() override { source_->finish(); }

 private:
  std::unique_ptr<PointSource> source_;
  RowQuery query_;
};

}  // namespace

std::vector<std::size_t> rows_meeting(RowCondition condition, const Cells& values) {
  return RowQuery(std::move(condition)).select(values);
}

std::unique_ptr<PointSource> filtered_points(std::unique_ptr<PointSource> source,
                                             RowCondition condition) {
  return std::make_unique<FilteredPoints>(std::move(source), std::move(condition));
}

std::unique_ptr<PointSource> filtered_points(std::unique_ptr<PointSource> source,
                                             const std::string& where, const std::string& file) {
  RowCondition condition{where, source->layer().schema.fields, {}, file};
  return where.empty() ? std::move(source)
                       : filtered_points(std::move(source), std::move(condition));
}

}  // namespace vorojoin
