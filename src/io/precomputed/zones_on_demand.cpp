#include "io/precomputed/zones_on_demand.hpp"

#include "core/base/error.hpp"

namespace vorojoin {
namespace {

/// Looking a row up by its id takes about as long as reading this many in order.
constexpr std::size_t rows_worth_a_search = 32;

}  // namespace

Value ZonesOnDemand::at(std::size_t row, std::size_t column) const {
  if (has_all_rows_) {
    return all_rows_->at(row, column);
  }
  const std::scoped_lock lock(mutex_);
  if (const auto known = single_rows_.find(row); known != single_rows_.end()) {
    return known->second.at(0, column);
  }
  if (!has_all_rows_) {
    const bool single = single_rows_.size() < rows() / rows_worth_a_search;
    Table table;
    try {
      table = single ? file_->read_attributes(fids_[row]) : file_->read_attributes();
    } catch (const Error&) {
      check_untouched();  // An edit is the likelier cause, and has the better remedy.
      throw;
    }
    check_untouched();
    if (single) {
      return single_rows_.emplace(row, std::move(table)).first->second.at(0, column);
    }
    keep(std::make_unique<Table>(std::move(table)));
  }
  return all_rows_->at(row, column);
}

ZoneLayer ZonesOnDemand::read() const {
  const std::scoped_lock lock(mutex_);
  ZoneLayer layer = file_->read();
  check_untouched();
  check_agreement(layer.fids == fids_);
  keep(std::move(layer.attributes));
  return layer;
}

void ZonesOnDemand::keep(std::unique_ptr<Cells> all_rows) const {
  check_agreement(all_rows->rows() == rows());
  if (!has_all_rows_) {
    all_rows_ = std::move(all_rows);
    has_all_rows_ = true;
  }
}

void ZonesOnDemand::check_untouched() const {
  if (!index_.file_untouched()) {
    throw Error(path_, "it was written to while it was being read", "run the command again");
  }
}

void ZonesOnDemand::check_agreement(bool agrees) const {
  if (!agrees) {
    throw Error(path_, "its stored index is of other features",
                "rebuild that with vorojoin precompute --in-place");
  }
}

}  // namespace vorojoin
