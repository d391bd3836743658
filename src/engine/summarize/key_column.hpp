#pragma once

#include <deque>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/table/rows.hpp"
#include "engine/summarize/statistic.hpp"

namespace vorojoin {

/// Numbers the different values that it is given, from 1. NULL, NaN and empty text are all 0.
class Dictionary {
 public:
  static constexpr std::uint32_t null = 0;

  Dictionary() = default;
  ~Dictionary() = default;
  Dictionary(Dictionary&&) = default;
  Dictionary& operator=(Dictionary&&) = default;
  Dictionary(const Dictionary&) = delete;
  Dictionary& operator=(const Dictionary&) = delete;

  std::uint32_t key_of(const Value& value);
  /// By key.
  std::span<const Value> values() const { return values_; }

 private:
  struct Hash {
    std::size_t operator()(const Value& value) const;
  };

  Value kept(Value value);

  std::vector<Value> values_{Value()};
  std::deque<std::string> bytes_;
  std::unordered_map<Value, std::uint32_t, Hash> keys_;
};

/// A column of the points whose values are told apart: for --by, or to count the distinct ones.
class KeyColumn {
 public:
  struct Batch {
    Dictionary dictionary;
    /// For each hit, in the batch's own dictionary.
    std::vector<std::uint32_t> keys;
    std::uint64_t empty = 0;
  };

  KeyColumn(std::size_t column, char decimal_mark) : column_(column), decimal_mark_(decimal_mark) {}

  /// Thread-safe.
  Batch read(Rows& rows, std::span<const Hit> hits) const;
  /// Turns the batch's keys into those of the whole column. One thread at a time.
  void adopt(Batch& batch);

  const Value& value(std::uint32_t key) const { return dictionary_.values()[key]; }
  /// The place of each key in ascending order: numbers, also those written as text, then other text
  /// by its bytes, then NULL.
  std::vector<std::uint32_t> ranks() const;

 private:
  std::size_t column_;
  char decimal_mark_;
  Dictionary dictionary_;
};

}  // namespace vorojoin
