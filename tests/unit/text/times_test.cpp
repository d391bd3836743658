#include <gtest/gtest.h>

#include <random>

#include "core/time/time_spelling.hpp"

namespace vorojoin {
namespace {

TEST(SpellingMemory, AgreesWithTheParserOnEditedTimes) {
  const std::vector<std::string> usual{"2024-01-31T13:05:09Z",  "1/2/2024 0:11:00",
                                       "31.12.24 23:59",        "2024-02-29 00:00:00.123456-03:30",
                                       "31-Jan-2024 9:05:09.5", "2/30/febT1:51:05"};
  constexpr std::string_view signs = "0123456789:./- TZ+,";
  std::mt19937 dice(1);
  SpellingMemory memory;
  int times = 0;
  for (int round = 0; round < 240'000; ++round) {
    std::string text = usual[dice() % usual.size()];
    for (unsigned edits = dice() % 3; edits > 0; --edits) {
      const std::size_t at = dice() % text.size();
      const std::size_t removed = dice() % 2;
      const std::size_t added = dice() % 2;
      text.replace(at, removed, added, signs[dice() % signs.size()]);
    }
    const SpeltTime expected = parse_spelt_time(text);
    ASSERT_EQ(memory.parse(text), expected) << text;
    times += expected.exists() ? 1 : 0;
  }
  EXPECT_GT(times, 100'000);
}

}  // namespace
}  // namespace vorojoin
