#include "core/io/account.hpp"

#include <fmt/format.h>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/tables/headings.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

bool outweighs(const LeftOut& part, const VectorSet& set, const FileFacts& facts) {
  if (part.numbers != kUnknownNumbers) return part.numbers > set.dimension();
  return !hints_at_vectors(facts.understood.vector_column);
}

void refuse_stand_ins(const VectorSet& set, const FileFacts& facts) {
  for (const LeftOut& part : facts.left_out) {
    if (part.numbers == 0 || !outweighs(part, set, facts)) continue;
    const bool from_columns = !facts.dimensions.empty();
    const std::vector<std::string> taken =
        from_columns ? facts.dimensions : std::vector{facts.understood.vector_column};
    throw Error(fmt::format(
        "{} looks more like the vectors than {} does; if it is not, name the vectors with {}. It "
        "cannot be read, as {}",
        quoted_text(part.name), listed(taken), from_columns ? "--keep-columns" : "--vector-column",
        part.reason));
  }
}

void warn_of_empty_rows(const VectorSet& set, FileFacts& facts) {
  const std::size_t count = set.count(RowStatus::kNoVector);
  if (count == 0) return;
  if (count == set.rows()) throw Error("none of its rows has a vector");
  std::string rows;
  for (RowId row = 0, named = 0; row < set.rows() && named < 10; ++row) {
    if (set.status(row) == RowStatus::kNoVector)
      rows += fmt::format("{}row {}", named++ == 0 ? "" : ", ", id_of(set, row));
  }
  facts.warnings.push_back(fmt::format("{} of its {} rows {} no vector, and {} left out: {}{}",
                                       count, set.rows(), count == 1 ? "has" : "have",
                                       count == 1 ? "is" : "are", rows, count > 10 ? ", ..." : ""));
}

/// The rows of an index stand in the order of their ids.
void warn_of_repeated_ids(const VectorSet& set, FileFacts& facts) {
  const std::vector<std::int64_t>& ids = set.info().ids;
  std::vector<RowId> repeated;
  RowId last = kNoRow;
  for (RowId row = 0; row < ids.size(); ++row) {
    if (set.excluded(row)) continue;
    const bool is_known = !repeated.empty() && ids[repeated.back()] == ids[row];
    if (last != kNoRow && ids[last] == ids[row] && !is_known) repeated.push_back(row);
    last = row;
  }
  if (repeated.empty()) return;
  facts.warnings.push_back(fmt::format(
      "{} of its ids {} used twice or more, such as {}, so results cannot tell those rows apart",
      repeated.size(), repeated.size() == 1 ? "is" : "are", id_of(set, repeated.front())));
}

}  // namespace

void settle_account(const VectorSet& set, bool chosen, Reading& reading) {
  FileFacts& facts = reading.facts;
  if (!chosen) refuse_stand_ins(set, facts);
  // A column of texts that only looked like vectors is there after all.
  std::erase_if(facts.left_out, [&](const LeftOut& part) {
    return part.numbers > 0 && set.columns().find(part.name) != nullptr;
  });
  warn_of_empty_rows(set, facts);
  warn_of_repeated_ids(set, facts);
}

void refuse_with_account(const Error& failure, const FileFacts& facts) {
  std::string message = failure.what();
  for (const LeftOut& part : facts.left_out) {
    if (part.numbers == 0 || message.size() > 1000) continue;
    message += fmt::format("; {} cannot be read, as {}", quoted_text(part.name), part.reason);
  }
  throw Error(message);
}

}  // namespace joinscope
