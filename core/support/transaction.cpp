#include "core/support/transaction.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <optional>
#include <thread>
#include <utility>

#include "core/support/pending_file.hpp"

namespace joinscope {
namespace {

thread_local Transaction* innermost_transaction = nullptr;

/// Nothing for what is no regular file.
std::optional<FileState> state_of_file(const std::filesystem::path& file, bool is_project) {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  std::error_code ignored;
  return FileState{status.st_ino, status.st_size, std::filesystem::last_write_time(file, ignored),
                   is_project};
}

/// Where an output's bytes go, with all links resolved. Empty for a pipe or a device.
std::filesystem::path place_of_output(const std::filesystem::path& output) {
  std::error_code ignored;
  const std::filesystem::path named = is_standard_output(output) ? "/dev/stdout" : output;
  const auto status = std::filesystem::status(named, ignored);
  if (exists(status) ? !is_regular_file(status) : is_standard_output(output)) return {};
  return std::filesystem::weakly_canonical(std::filesystem::absolute(named), ignored);
}

/// Hard links count as one file.
bool are_one_file(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code ignored;
  return !one.empty() && (one == other || std::filesystem::equivalent(one, other, ignored));
}

std::string shown_output(const std::filesystem::path& output) {
  return is_standard_output(output) ? "standard output" : output.string();
}

void refuse_if_same_output(const std::filesystem::path& one, const std::filesystem::path& other) {
  if (is_standard_output(one) && is_standard_output(other)) return;
  if (!are_one_file(place_of_output(one), place_of_output(other))) return;
  throw UsageError(fmt::format("{} would replace {}, which is written too: choose another name",
                               shown_output(other), shown_output(one)));
}

}  // namespace

Transaction::Transaction(OpenedFiles opened)
    : outer_(std::exchange(innermost_transaction, this)), opened_(std::move(opened)) {}

Transaction::~Transaction() {
  innermost_transaction = outer_;
  if (lock_ >= 0) close(lock_);
}

Transaction* Transaction::current() {
  return innermost_transaction;
}

void Transaction::note_input(const std::filesystem::path& file, bool is_project) {
  const auto state = innermost_transaction ? state_of_file(file, is_project) : std::nullopt;
  if (!state) return;
  std::error_code ignored;
  const std::filesystem::path place = std::filesystem::canonical(file, ignored);
  for (Transaction* open = innermost_transaction; open != nullptr; open = open->outer_) {
    FileState& known = open->opened_.try_emplace(place, *state).first->second;
    known.is_project = known.is_project || is_project;
  }
}

void Transaction::expect(const std::filesystem::path& output) {
  for (const std::filesystem::path& other : expected_) refuse_if_same_output(other, output);
  expected_.push_back(output);
  // A pipe must not be opened twice, as its reader would take the first closing for the end.
  std::error_code ignored;
  if (!std::filesystem::is_fifo(output, ignored)) const PendingFile tried(output);
}

void Transaction::expect_project(const std::filesystem::path& output, const Progress& progress,
                                 bool overwrite) {
  expect(output);
  project_ = place_of_output(output);
  overwrite_ = overwrite;
  lock(project_, progress);
}

void Transaction::lock(const std::filesystem::path& file, const Progress& progress) {
  // A save puts a new file under the name, so a lock counts only while its file still has that.
  while ((lock_ = ::open(file.c_str(), O_RDWR | O_CLOEXEC)) >= 0) {
    const bool locked = flock(lock_, LOCK_EX | LOCK_NB) == 0;
    // Where the file system has no locks, land() still notices a change.
    if (!locked && errno != EWOULDBLOCK) return;
    struct stat held {};
    const auto named = state_of_file(file, false);
    if (locked && fstat(lock_, &held) == 0 && named && named->inode == held.st_ino) return;
    close(std::exchange(lock_, -1));
    progress.report("Waiting for another change to " + file.filename().string(), 0);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

void Transaction::refuse_if_input(const std::filesystem::path& output) const {
  const std::filesystem::path place = place_of_output(output);
  if (!state_of_file(place, false)) return;
  for (const auto& [input, state] : opened_) {
    if (!are_one_file(place, input) || (state.is_project && place == project_)) continue;
    throw UsageError(fmt::format("{} would replace {}, which is an input: choose another name",
                                 shown_output(output), input.string()));
  }
}

void Transaction::check() const {
  for (const std::filesystem::path& output : expected_) refuse_if_input(output);
}

void Transaction::hold(std::unique_ptr<PendingFile> file) {
  if (file->target().empty()) return;
  for (const auto& other : held_) refuse_if_same_output(other->name(), file->name());
  held_.push_back(std::move(file));
}

void Transaction::land() {
  const std::vector<std::unique_ptr<PendingFile>> held = std::exchange(held_, {});
  for (const auto& file : held) refuse_if_input(file->name());
  for (const auto& file : held) file->finish(held.size() > 1);
  if (const auto read = opened_.find(project_);
      read != opened_.end() && !overwrite_ &&
      state_of_file(project_, true).value_or(read->second) != read->second) {
    throw ChangedOnDisk(project_.string() +
                        " has changed since it was opened, and saving would undo that change");
  }
  for (std::size_t done = 0; done < held.size(); ++done) {
    try {
      held[done]->publish();
    } catch (const Error&) {
      while (done > 0) held[--done]->undo();
      throw;
    }
  }
  if (const auto saved = state_of_file(project_, true)) opened_[project_] = *saved;
}

}  // namespace joinscope
