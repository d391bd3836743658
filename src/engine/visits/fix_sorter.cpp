#include "engine/visits/fix_sorter.hpp"

#include <oneapi/tbb/parallel_for_each.h>
#include <oneapi/tbb/parallel_sort.h>

#include <algorithm>
#include <cstring>

namespace vorojoin {
namespace {

constexpr std::size_t fixes_per_block = 4096;

void sort_by_time(std::span<const Fix*> fixes) {
  std::vector<std::pair<std::int64_t, std::size_t>> keys(fixes.size());
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    keys[i] = {fixes[i]->time, i};
  }
  tbb::parallel_sort(keys);
  const std::vector<const Fix*> before(fixes.begin(), fixes.end());
  std::ranges::transform(keys, fixes.begin(), [&](const auto& key) { return before[key.second]; });
}

/// The fixes of interleaved tracks lie far apart.
void append_fixes(std::span<const Fix* const> from, std::vector<Fix>& to) {
  constexpr std::size_t prefetch_lead = 16;
  for (std::size_t i = 0; i < from.size(); ++i) {
    __builtin_prefetch(from[std::min(i + prefetch_lead, from.size() - 1)]);
    to.push_back(*from[i]);
  }
}

}  // namespace

void FixSorter::add(std::vector<Fix> fixes) {
  for (const Fix& fix : fixes) {
    if (fix.track >= tracks_.size()) {
      tracks_.resize(fix.track + 1);
    }
    Track& track = tracks_[fix.track];
    ++track.count;
    track.in_order &= std::exchange(track.last_time, fix.time) <= fix.time;
  }
  held_count_ += fixes.size();
  held_.push_back(std::move(fixes));
  if (held_count_ > most_held_) {
    spill();
  }
}

void FixSorter::sort_held() {
  std::size_t start = 0;
  for (Track& track : tracks_) {
    track.end = std::exchange(start, start + track.count);
  }
  order_.resize(held_count_);
  for (const std::vector<Fix>& fixes : held_) {
    for (const Fix& fix : fixes) {
      order_[tracks_[fix.track].end++] = &fix;
    }
  }
  tbb::parallel_for_each(tracks_, [&](const Track& track) {
    if (!track.in_order) {
      sort_by_time(held_of(track));
    }
  });
}

void FixSorter::spill() {
  sort_held();
  store_ = store_ ? std::move(store_) : open_store_();
  std::vector<Fix> block;
  for (const Track& track : tracks_) {
    for (auto rest = held_of(track); !rest.empty(); rest = rest.subspan(block.size())) {
      block.clear();
      append_fixes(rest.first(std::min(rest.size(), fixes_per_block)), block);
      store_->put(block.front().track, block.front().time,
                  {reinterpret_cast<const char*>(block.data()), std::span(block).size_bytes()});
    }
  }
  tracks_.clear();
  held_.clear();
  held_count_ = 0;
}

void FixSorter::finish(std::vector<std::uint32_t> tracks) {
  wanted_ = std::move(tracks);
  if (store_) {
    spill();
  } else {
    tracks_.resize(std::max(tracks_.size(), wanted_.size()));
    sort_held();
  }
}

void FixSorter::fill(std::vector<Fix>& fixes, std::size_t size) {
  while (fixes.size() < size && tracks_done_ < wanted_.size()) {
    const bool has_more = store_ ? take_stored(fixes, size) : take_held(fixes, size);
    tracks_done_ += has_more ? 0 : 1;
  }
}

bool FixSorter::take_held(std::vector<Fix>& fixes, std::size_t size) {
  const auto rest = held_of(tracks_[wanted_[tracks_done_]]).subspan(taken_of_track_);
  const std::size_t count = std::min(rest.size(), size - fixes.size());
  append_fixes(rest.first(count), fixes);
  taken_of_track_ = count < rest.size() ? taken_of_track_ + count : 0;
  return count < rest.size();
}

void FixSorter::read_block() {
  upcoming_.reset();
  if (const std::optional<BlockStore::Block> block = store_->next()) {
    upcoming_ = {block->number, std::vector<Fix>(block->bytes.size() / sizeof(Fix))};
    std::memcpy(upcoming_->fixes.data(), block->bytes.data(), block->bytes.size());
  }
}

bool FixSorter::take_stored(std::vector<Fix>& fixes, std::size_t size) {
  if (merging_.empty() && !upcoming_) {
    store_->start_reading(wanted_[tracks_done_]);
    read_block();
  }
  while (fixes.size() < size && (upcoming_ || !merging_.empty())) {
    if (upcoming_ && (merging_.empty() || Cursor::comes_later(merging_.front(), *upcoming_))) {
      merging_.push_back(std::move(*upcoming_));
      read_block();
    } else {
      std::ranges::pop_heap(merging_, Cursor::comes_later);
      Cursor& first = merging_.back();
      fixes.push_back(first.fixes[first.next]);
      if (++first.next == first.fixes.size()) {
        merging_.pop_back();
        continue;
      }
    }
    std::ranges::push_heap(merging_, Cursor::comes_later);
  }
  return upcoming_ || !merging_.empty();
}

}  // namespace vorojoin
