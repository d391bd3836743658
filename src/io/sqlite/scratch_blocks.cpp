#include "io/sqlite/scratch_blocks.hpp"

#include "core/base/error.hpp"
#include "io/sqlite/database.hpp"

namespace vorojoin {
namespace {

constexpr const char* scratch_name = "the scratch file for sorting";

class ScratchBlocks final : public BlockStore {
 public:
  ScratchBlocks() {
    for (const char* sql :
         {"PRAGMA page_size = 65536", "PRAGMA journal_mode = OFF",
          "CREATE TABLE blocks (track INTEGER, time INTEGER, bytes BLOB)", "BEGIN"}) {
      check(database_.try_run(sql));
    }
    insert_ = database_.prepare("INSERT INTO blocks VALUES (?, ?, ?)");
  }

  void put(std::uint32_t track, std::int64_t first_time, std::string_view bytes) override {
    const Value row[] = {std::int64_t{track}, first_time, Blob{bytes}};
    insert_.start(row);
    check(insert_.step() == Statement::Step::done);
  }

  void start_reading(std::uint32_t track) override {
    if (!select_) {
      check(database_.try_run("CREATE INDEX in_order ON blocks (track, time)"));
      select_ =
          database_.prepare("SELECT rowid, bytes FROM blocks WHERE track = ? ORDER BY time, rowid");
    }
    const Value key[] = {std::int64_t{track}};
    select_.start(key);
  }

  std::optional<Block> next() override {
    const Statement::Step step = select_.step();
    check(step == Statement::Step::row || step == Statement::Step::done);
    if (step == Statement::Step::done) {
      return {};
    }
    return Block{std::get<std::int64_t>(select_.at(0)), std::get<Blob>(select_.at(1)).bytes};
  }

 private:
  void check(bool succeeded) const {
    if (!succeeded) {
      throw Error(scratch_name, database_.last_error(),
                  "set TMPDIR to a folder with room for 40 bytes a fix");
    }
  }

  Database database_{"", scratch_name};
  Statement insert_;
  Statement select_;
};

}  // namespace

std::unique_ptr<BlockStore> open_scratch_blocks() { return std::make_unique<ScratchBlocks>(); }

}  // namespace vorojoin
