#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "base/error.hpp"
#include "join/tally.hpp"
#include "support/scratch_folder.hpp"
#include "write/row_writer.hpp"

namespace vorojoin {
namespace {

std::unique_ptr<PointBatch> next_settled(PointSource& source) {
  std::unique_ptr<PointBatch> batch = source.read();
  batch->parse();
  batch->settle();
  return batch;
}

TEST(Counts, ABatchThatIsLostOrARowLeftUndecidedIsNoticed) {
  const ScratchFolder folder;
  std::ofstream(folder / "p.csv") << "lon,lat\n1,1\n2,2\n";
  Notices notices;
  const std::unique_ptr<PointSource> source = open_points({.paths = {folder / "p.csv"}}, notices);
  const std::unique_ptr<PointBatch> batch = next_settled(*source);
  const auto tally_of = [&](std::vector<Answer> given) {
    const BatchAnswers answers{.answers = std::move(given)};
    Tally tally(false);
    tally.add(*batch, answers, Counts::of(batch->rows().coordinates(), answers));
    return tally;
  };
  EXPECT_NO_THROW(tally_of({Answer::in(0), Answer()}).check_against(*source, "p.csv"));
  EXPECT_THROW(tally_of({Answer::in(0), Answer::undecided()}).check_against(*source, "p.csv"),
               Error);
  EXPECT_THROW(Tally(false).check_against(*source, "p.csv"), Error);
}

TEST(Counts, AnOutputWithTheWrongNumberOfRowsReplacesNothing) {
  const ScratchFolder folder;
  for (const char* name : {"o.csv", "o.geojson", "o.gpkg", "o.fgb"}) {
    SCOPED_TRACE(name);
    std::ofstream(folder / name) << "earlier";
    Notices notices;
    const RowSchema schema{.coordinate_columns = {"x", "y"}};
    const auto writer =
        open_writer({.path = folder / name, .overwrite = true}, {.points = schema}, notices);
    Table values;
    values.end_row();
    TableRows rows(schema, std::move(values), {{1}, {2}});
    const OutputRow order[] = {{0, OutputRow::nothing_added}};
    writer->encode(rows, order)->write();
    EXPECT_THROW(writer->commit(2), Error);
    std::ostringstream kept;
    kept << std::ifstream(folder / name).rdbuf();
    EXPECT_EQ(kept.str(), "earlier");
  }
}

}  // namespace
}  // namespace vorojoin
