#include "core/index/record_space.hpp"

#include <limits>
#include <new>

#include "core/index/tree.hpp"

namespace vorojoin {
namespace {

constexpr std::size_t words_per_stretch = 1 << 12;

std::size_t rounded_up(std::size_t size, std::size_t step) {
  return (size + step - 1) / step * step;
}

}  // namespace

RecordSpace::RecordSpace() : words_(Words::up_to(std::numeric_limits<std::uint32_t>::max())) {}

RecordSpace::Room RecordSpace::claim(Cursor& cursor, std::size_t size) {
  size = rounded_up(size, Entry::alignment);
  std::size_t address = 0;
  if (size > words_per_stretch / 8) {
    address = claim_stretch(rounded_up(size, words_per_line));
  } else {
    if (size > cursor.end - cursor.next) {
      cursor.next = claim_stretch(words_per_stretch);
      cursor.end = cursor.next + words_per_stretch;
    }
    address = cursor.next;
    cursor.next += size;
  }
  return {words_.data() + address, static_cast<std::uint32_t>(address)};
}

std::size_t RecordSpace::claim_stretch(std::size_t size) {
  const std::size_t start = used_.fetch_add(size);
  if (start + size + Tree::padding > words_.size()) {
    throw std::bad_alloc();
  }
  return start;
}

Words RecordSpace::finish() {
  words_.shrink_to(used_ + Tree::padding);
  return std::move(words_);
}

}  // namespace vorojoin
