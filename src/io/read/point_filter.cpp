#include "io/read/point_filter.hpp"

#include <atomic>

#include <ogr_feature.h>
#include <ogr_swq.h>
#include <oneapi/tbb/enumerable_thread_specific.h>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "core/columns/column_types.hpp"
#include "io/gdal/fields.hpp"
#include "io/gdal/messages.hpp"
#include "io/read/value_classes.hpp"

namespace vorojoin {
namespace {

/// OGR decides, but only once for all rows whose values are of the same classes. For one thread.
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

  /// `cell` gives the value in a row and a column, valid until its next call.
  template <class Cell>
  std::vector<std::size_t> select(std::size_t rows, Cell cell) {
    const GdalMessages messages;
    const auto typed = [&](std::size_t row, std::size_t column) {
      const Value value = cell(row, column);
      const auto* const text = std::get_if<std::string_view>(&value);
      const FieldType type = condition_.fields[column].type;
      return text && type != FieldType::text ? typed_value(*text, type, condition_.notation)
                                             : value;
    };
    std::vector<std::size_t> selected;
    const std::vector<std::uint32_t> kinds = kinds_of_rows(rows, typed);
    for (std::size_t row = 0; row < rows; ++row) {
      if (kinds[row] == verdicts_.size()) {
        for (const ValueClasses& used : classes_) {
          set_ogr_value(*feature_, used.column(), typed(row, used.column()));
        }
        verdicts_.push_back(query_.Evaluate(feature_.get()) != FALSE);
      }
      if (verdicts_[kinds[row]]) {
        selected.push_back(row);
      }
    }
    messages.check(condition_.file, option() + " failed", "check the condition");
    return selected;
  }

 private:
  /// Numbers the combinations of classes, from 0, as they first come.
  template <class Cell>
  std::vector<std::uint32_t> kinds_of_rows(std::size_t rows, Cell cell) {
    constexpr std::size_t most_remembered = 1U << 16U;
    if (verdicts_.empty() || verdicts_.size() > most_remembered) {
      classes_ =
          ValueClasses::in(*static_cast<swq_expr_node*>(query_.GetSWQExpr()), condition_.fields);
      combinations_.assign(classes_.size(), {});
      verdicts_.clear();
    }
    std::vector<std::uint32_t> kinds(rows);
    for (std::size_t i = 0; i < classes_.size(); ++i) {
      for (std::size_t row = 0; row < rows; ++row) {
        const std::uint32_t own = classes_[i].class_of(cell(row, classes_[i].column()));
        kinds[row] = combinations_[i].number_of(paired(kinds[row], own));
      }
    }
    return kinds;
  }

  std::string option() const { return "--" + condition_.role + "-where"; }

  RowCondition condition_;
  std::unique_ptr<OGRFeature> feature_;
  OGRFeatureQuery query_;
  std::vector<ValueClasses> classes_;
  std::vector<Numbering<std::uint64_t>> combinations_;
  std::vector<bool> verdicts_;
};

/// What the batches of a filtered source share.
struct SharedFilter {
  RowCondition condition;
  tbb::enumerable_thread_specific<std::optional<RowQuery>> queries;
  std::atomic<std::uint64_t> turned_down = 0;

  RowQuery& query() {
    std::optional<RowQuery>& own = queries.local();
    return own ? *own : own.emplace(condition);
  }
};

class FilteredBatch final : public PointBatch, private Rows {
 public:
  FilteredBatch(std::unique_ptr<PointBatch> batch, SharedFilter& filter)
      : batch_(std::move(batch)), filter_(filter) {}

  void parse() override { batch_->parse(); }
  void settle() override { batch_->settle(); }
  /// The first call comes where batches are worked on in parallel.
  Rows& rows() override {
    if (locations_.empty()) {
      Rows& all = batch_->rows();
      selected_ = filter_.query().select(
          all.size(), [&](std::size_t row, std::size_t column) { return all.cell(row, column); });
      filter_.turned_down += all.size() - selected_.size();
      for (const Coordinates& each : all.locations()) {
        locations_.push_back({pick<double>(each.x), pick<double>(each.y), pick<double>(each.z),
                              pick<double>(each.m)});
      }
    }
    return *this;
  }
  const std::string& path() const override { return batch_->path(); }
  std::string position(std::size_t row) const override { return batch_->position(selected_[row]); }
  std::span<const std::string> track_names() const override { return batch_->track_names(); }

 private:
  template <class Item>
  std::vector<Item> pick(std::span<const Item> all) const {
    std::vector<Item> picked(all.empty() ? 0 : selected_.size());
    for (std::size_t i = 0; i < picked.size(); ++i) {
      picked[i] = all[selected_[i]];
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

  Value cell(std::size_t row, std::size_t column) override {
    return batch_->rows().cell(selected_[row], column);
  }

  const Table& values() override {
    if (values_) {
      return *values_;
    }
    const Cells& all = batch_->rows().values();
    Table& table = values_.emplace(filter_.condition.fields.size());
    for (const std::size_t row : selected_) {
      for (std::size_t column = 0; column < filter_.condition.fields.size(); ++column) {
        table.push(all.at(row, column));
      }
      table.end_row();
    }
    return table;
  }

  std::unique_ptr<PointBatch> batch_;
  SharedFilter& filter_;
  std::vector<std::size_t> selected_;
  std::vector<Coordinates> locations_;
  std::vector<std::string_view> lines_;
  std::optional<Table> values_;
};

class FilteredPoints final : public PointSource {
 public:
  FilteredPoints(std::unique_ptr<PointSource> source, RowCondition condition)
      : source_(std::move(source)), filter_{std::move(condition)} {
    filter_.query();  // It refuses a condition that is not understood.
  }

  const PointLayer& layer() const override { return source_->layer(); }
  std::unique_ptr<PointBatch> read() override {
    std::unique_ptr<PointBatch> batch = source_->read();
    return batch ? std::make_unique<FilteredBatch>(std::move(batch), filter_) : nullptr;
  }
  std::optional<double> progress() const override { return source_->progress(); }
  std::uint64_t rows_given() const override { return source_->rows_given() - filter_.turned_down; }
  void finish() override { source_->finish(); }

 private:
  std::unique_ptr<PointSource> source_;
  SharedFilter filter_;
};

}  // namespace

std::vector<std::size_t> rows_meeting(RowCondition condition, const Cells& values) {
  return RowQuery(std::move(condition))
      .select(values.rows(),
              [&](std::size_t row, std::size_t column) { return values.at(row, column); });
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
