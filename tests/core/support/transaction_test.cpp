#include "core/support/transaction.hpp"

#include <gmock/gmock.h>

#include "core/io/bytes/byte_reader.hpp"
#include "core/support/file_kinds.hpp"
#include "core/support/output_file.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

namespace fs = std::filesystem;

TEST(Transaction, RefusesAnInputUnderAnySpellingOrLink) {
  const TempFolder folder;
  const fs::path input = folder.write("in.txt", "rows");
  fs::create_directory(folder / "below");
  fs::create_directory_symlink(folder.path(), folder / "again");
  fs::create_symlink(input, folder / "soft");
  fs::create_hard_link(input, folder / "hard");
  for (const char* name : {"in.txt", "below/../in.txt", "again/in.txt", "soft", "hard"}) {
    Transaction files;
    ByteReader::open(folder / "soft");
    write_file(folder / name, "pairs");
    EXPECT_THROW(files.land(), UsageError) << name;
    EXPECT_EQ(read_text(folder / name), "rows");
  }
}

TEST(Transaction, RefusesTwoOutputsInOneNewFile) {
  const TempFolder folder;
  fs::create_directory_symlink(folder.path(), folder / "again");
  Transaction files;
  write_file(folder / "out", "pairs");
  EXPECT_THROW(write_file(folder / "again/out", "report"), UsageError);
}

TEST(Transaction, ShowsNoOutputUntilAllHaveLanded) {
  const TempFolder folder;
  const fs::path old = folder.write("old", "before");
  Transaction files;
  write_file(old, "after");
  write_file(folder / "new", "too");
  EXPECT_EQ(read_text(old), "before");
  EXPECT_FALSE(fs::exists(folder / "new"));
  files.land();
  EXPECT_EQ(read_text(old) + read_text(folder / "new"), "aftertoo");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 2);
}

TEST(Transaction, TakesBackTheFirstOutputsIfALaterOneCannotLand) {
  const TempFolder folder;
  const fs::path old = folder.write("old", "before");
  // No file system takes so long a name, which shows only when the file is given it.
  const fs::path impossible = folder / std::string(300, 'n');
  Transaction files;
  for (const fs::path& output : {old, folder / "new", impossible}) write_file(output, "after");
  EXPECT_THROW(files.land(), Error);
  EXPECT_EQ(read_text(old), "before");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

TEST(Transaction, SavesOverAProjectOnlyWhileThatIsAsItWasRead) {
  const TempFolder folder;
  const fs::path project = folder.write("p", "first");
  OpenedFiles opened;
  const auto save = [&](std::string_view text, bool overwrite) {
    Transaction files(opened);
    if (opened.empty()) Transaction::note_input(project, true);
    files.expect_project(project, {}, overwrite);
    write_file(project, text);
    files.land();
    opened = files.opened();
  };
  save("second", false);
  save("third", false);
  write_file(project, "theirs");
  EXPECT_THROW(save("fourth", false), ChangedOnDisk);
  EXPECT_EQ(read_text(project), "theirs");
  save("fourth", true);
  EXPECT_EQ(read_text(project), "fourth");
}

TEST(FileKinds, RefuseOnlyANameThatSaysAnotherFormat) {
  for (const char* name : {"a.CSV", "a.jsonl", "a.txt", "a.out", "a.2024", "a.js", "a", "-", ""})
    EXPECT_NO_THROW(check_extension(name, FileKind::kTable)) << name;
  for (const char* name : {"a.PDF", "a.svg", "a.json", "a.npz", "a.csv.gz", "a.html"})
    EXPECT_THROW(check_extension(name, FileKind::kTable), UsageError) << name;
}

}  // namespace
}  // namespace joinscope::test
