#include "index/record_pages.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "index/tree.hpp"

namespace vorojoin {
namespace {

/// Large enough that the allocator returns a page to the system as soon as it has been copied.
constexpr std::size_t words_per_page = 1 << 16;

std::size_t rounded_up(std::size_t size, std::size_t step) {
  return (size + step - 1) / step * step;
}

}  // namespace

RecordPages::Room RecordPages::claim(Cursor& cursor, std::size_t size) {
  size = rounded_up(size, Entry::alignment);
  if (size > words_per_page / 8) {
    return add_page(rounded_up(size, words_per_line));
  }
  if (size > cursor.left) {
    cursor = {add_page(words_per_page), words_per_page};
  }
  const Room room = cursor.next;
  cursor = {{room.words + size, static_cast<std::uint32_t>(room.address + size)},
            cursor.left - size};
  return room;
}

RecordPages::Room RecordPages::add_page(std::size_t size) {
  std::vector<std::uint32_t> page(size);
  const std::scoped_lock lock(mutex_);
  if (size_ + size > std::numeric_limits<std::uint32_t>::max()) {
    throw std::length_error("the index of the zones would exceed 16 GiB");
  }
  const Room room{page.data(), static_cast<std::uint32_t>(size_)};
  size_ += size;
  pages_.push_back(std::move(page));
  return room;
}

Words RecordPages::join() {
  Words words(size_ + Tree::padding);
  std::uint32_t* end = words.data();
  for (std::vector<std::uint32_t>& page : pages_) {
    end = std::copy(page.begin(), page.end(), end);
    page = std::vector<std::uint32_t>();
  }
  std::fill_n(end, Tree::padding, 0);
  return words;
}

}  // namespace vorojoin
