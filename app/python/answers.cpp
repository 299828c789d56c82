#include "app/python/answers.hpp"

#include <algorithm>

#include "app/python/call.hpp"
#include "app/python/columns.hpp"
#include "core/api/files.hpp"
#include "core/api/matching.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

/// One member of each item, as numbers of type T.
template <class T, class Items, class Member>
Column column_of_member(const Items& items, Member member) {
  std::vector<T> values;
  values.reserve(items.size());
  for (const auto& item : items) values.push_back(static_cast<T>(std::invoke(member, item)));
  return Column::of(std::move(values));
}

void add_duplicates(const RowDecisions& decisions, PairArrays& pairs, py::dict& answer) {
  for (RowId row = 0; row < decisions.size(); ++row) {
    if (decisions[row].stand_in.row != kNoRow) pairs.add(row, {&decisions[row].stand_in, 1});
  }
  answer["listed"] = column_of_member<std::uint8_t>(decisions, &RowDecision::listed);
  answer["keep"] = column_of_member<std::uint8_t>(decisions, &RowDecision::keep);
}

void add_groups(const std::vector<Group>& groups, py::dict& answer) {
  std::vector<std::int64_t> members;
  for (const Group& group : groups)
    members.insert(members.end(), group.rows.begin(), group.rows.end());
  answer["members"] = Column::of(std::move(members));
  answer["sizes"] =
      column_of_member<std::int64_t>(groups, [](const Group& group) { return group.rows.size(); });
}

void add_partners(std::vector<Partner> partners, py::dict& answer) {
  std::ranges::sort(partners, {}, &Partner::query);
  answer["query"] = column_of_member<std::int64_t>(partners, &Partner::query);
  answer["data"] = column_of_member<std::int64_t>(partners, &Partner::row);
  answer["similarity"] = column_of_member<float>(partners, &Partner::similarity);
  answer["is_match"] = column_of_member<std::uint8_t>(partners, &Partner::is_match);
}

void add_suspects(const std::vector<SuspectRow>& rows, py::dict& answer) {
  answer["query"] = column_of_member<std::int64_t>(rows, &SuspectRow::row);
  answer["data"] =
      column_of_member<std::int64_t>(rows, [](const SuspectRow& one) { return one.witness.row; });
  answer["strength"] = column_of_member<float>(rows, &SuspectRow::strength);
  answer["is_outlier"] = column_of_member<std::uint8_t>(rows, &SuspectRow::is_outlier);
}

std::string name_in_catalog(const Document& document, const VectorSetPtr& set) {
  const std::vector<NamedSet>& sets = document.project.catalog().sets;
  const auto found = std::ranges::find(sets, set, &NamedSet::set);
  return found == sets.end() ? "" : to_utf8(found->name);
}

}  // namespace

void PairArrays::add(RowId query, std::span<const Match> matches) {
  queries.insert(queries.end(), matches.size(), query);
  for (const Match& match : matches) {
    rows.push_back(match.row);
    distances.push_back(match.distance);
  }
}

py::dict answer_of(const Task& task, const Outcome& outcome, PairArrays pairs) {
  py::dict answer;
  if (std::holds_alternative<task::Dedup>(task))
    add_duplicates(outcome.findings->decisions, pairs, answer);
  answer["query"] = Column::of(std::move(pairs.queries));
  answer["data"] = Column::of(std::move(pairs.rows));
  answer["distance"] = Column::of(std::move(pairs.distances));
  if (std::holds_alternative<task::Groups>(task)) add_groups(*outcome.findings->groups, answer);
  if (outcome.matching) add_partners(outcome.matching->partners, answer);
  if (outcome.suspects) add_suspects(outcome.suspects->rows, answer);
  if (std::holds_alternative<task::Trace>(task)) answer["document"] = outcome.document;

  if (outcome.sides.data) {
    answer["data_rows"] = Rows::of(*outcome.sides.data);
    answer["query_rows"] = Rows::of(*outcome.sides.queries);
    answer["data_set"] = name_in_catalog(outcome.document, outcome.sides.data);
    answer["query_set"] = name_in_catalog(outcome.document, outcome.sides.queries);
  }
  answer["report"] = outcome.report;
  answer["summary"] = to_utf8(outcome.summary);
  py::list notices;
  for (const Notice& notice : outcome.notices) notices.append(describe_notice(notice));
  answer["notices"] = notices;
  return answer;
}

}  // namespace joinscope::python
