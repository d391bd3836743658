#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/match/zone_chooser.hpp"

namespace vorojoin {

/// Every n-th of the items it is given, with n doubled as often as it takes to stay within a bound.
template <class Item>
class EvenSample {
 public:
  /// `most` is even.
  explicit EvenSample(std::size_t most) : most_(most) {}

  void add(Item item) {
    if (seen_++ != items_.size() * step_) {
      return;
    }
    if (items_.size() == most_) {
      for (std::size_t i = 1; i < most_ / 2; ++i) {
        items_[i] = std::move(items_[2 * i]);
      }
      items_.resize(most_ / 2);
      step_ *= 2;
    }
    items_.push_back(std::move(item));
  }

  const std::vector<Item>& items() const { return items_; }
  std::uint64_t seen() const { return seen_; }

 private:
  std::size_t most_;
  std::vector<Item> items_;
  std::uint64_t seen_ = 0;
  std::uint64_t step_ = 1;
};

/// A point that deserves a word on the map.
struct Mark {
  FilePoint point;
  std::string text;
};

/// Where the points of a run fell, for the map in its report. Points are as their file has them.
struct MapSample {
  explicit MapSample(std::size_t zones) : per_zone(zones) {}

  /// In input order.
  void add(const Coordinates& points, const BatchAnswers& answers, ZoneChooser& chooser);

  std::vector<std::uint64_t> per_zone;
  EvenSample<FilePoint> unmatched{20000};
  EvenSample<Mark> disagreements{2000};
};

}  // namespace vorojoin
