#include "core/conditions/condition.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <unordered_map>

#include "core/api/texts.hpp"
#include "core/conditions/expression.hpp"

namespace joinscope {
namespace {

using Blocks = std::vector<std::uint32_t>;

/// A missing value equals nothing, so each side has a block of its own for them.
constexpr std::array<std::uint32_t, 2> kBlockOfNulls{UINT32_MAX, UINT32_MAX - 1};

struct BoundTests {
  /// The values point into these two.
  std::array<Columns, 2> columns;
  sql::Texts texts;
  /// Of the queries and of the data.
  std::array<Blocks, 2> blocks;
  std::vector<sql::ExpressionPtr> others;
};

class BoundCondition : public PairCondition {
 public:
  BoundCondition(std::shared_ptr<const BoundTests> tests, bool swapped)
      : tests_(std::move(tests)), swapped_(swapped) {}

  [[nodiscard]] bool allows(RowId query, RowId row) const override {
    if (swapped_) std::swap(query, row);
    const auto& [of_queries, of_data] = tests_->blocks;
    if (!of_data.empty() && of_queries[query] != of_data[row]) return false;
    return std::ranges::all_of(tests_->others, [&](const sql::ExpressionPtr& test) {
      return test->at(query, row).is_true();
    });
  }
  [[nodiscard]] std::span<const std::uint32_t> query_blocks() const override {
    return tests_->blocks.at(swapped_ ? 1 : 0);
  }
  [[nodiscard]] std::span<const std::uint32_t> data_blocks() const override {
    return tests_->blocks.at(swapped_ ? 0 : 1);
  }
  [[nodiscard]] std::shared_ptr<const PairCondition> swapped() const override {
    return std::make_shared<BoundCondition>(tests_, !swapped_);
  }

 private:
  std::shared_ptr<const BoundTests> tests_;
  bool swapped_;
};

void split_blocks(const sql::Expression& equality, std::array<Blocks, 2>& blocks) {
  std::map<std::tuple<std::uint32_t, long double, std::string_view>, std::uint32_t> numbers;
  for (const sql::ExpressionPtr& part : equality.parts) {
    const std::size_t side = part->sides == sql::kQuerySide ? 0 : 1;
    Blocks& own = blocks.at(side);
    own.resize(part->values.size());
    for (std::size_t row = 0; row < own.size(); ++row) {
      const sql::Value& value = part->values[row];
      const std::tuple key(own[row], equality.by_text ? 0 : value.number,
                           equality.by_text ? value.text : "");
      own[row] = value.is_null || own[row] == kBlockOfNulls.at(side) || std::isnan(value.number)
                     ? kBlockOfNulls.at(side)
                     : numbers.emplace(key, numbers.size()).first->second;
    }
  }
}

void narrow_filter(std::shared_ptr<const RowMask>& filter, const VectorSet& set,
                   const sql::Expression& test) {
  RowMask rows = filter ? *filter : RowMask(set.rows(), true);
  for (RowId row = 0; row < rows.size(); ++row)
    rows[row] = rows[row] && test.at(row, row).is_true();
  filter = std::make_shared<const RowMask>(std::move(rows));
}

void add_test(const sql::ExpressionPtr& test, Workload& workload, BoundTests& tests) {
  const auto is_known = [](const sql::ExpressionPtr& part) { return part->op == sql::Op::kValues; };
  if (test->op == sql::Op::kAnd) {
    for (const sql::ExpressionPtr& part : test->parts) add_test(part, workload, tests);
  } else if (test->sides == sql::kDataSide) {
    narrow_filter(workload.data_filter, *workload.data, *test);
  } else if (is_known(test)) {
    narrow_filter(workload.query_filter, *workload.queries, *test);
  } else if (test->op == sql::Op::kEqual && std::ranges::all_of(test->parts, is_known)) {
    split_blocks(*test, tests.blocks);
  } else {
    tests.others.push_back(test);
  }
}

}  // namespace

Workload with_conditions(Workload workload, const Conditions& conditions) {
  const auto turn = [&] {
    if (!conditions.swapped) return;
    std::swap(workload.queries, workload.data);
    std::swap(workload.query_filter, workload.data_filter);
  };
  turn();
  const VectorSet& queries = *workload.queries;
  const VectorSet& data = *workload.data;
  const auto tests = std::make_shared<BoundTests>();
  tests->columns = {queries.columns(), data.columns()};
  for (const std::string& list : conditions.same) {
    for (const std::string& name : listed_names(list)) {
      const sql::ExpressionPtr own = sql::column(column_named(queries, name), sql::kQuerySide);
      add_test(
          sql::combine(sql::Op::kEqual,
                       {own, sql::column(column_named(data, name), sql::kDataSide)}, tests->texts),
          workload, *tests);
    }
  }
  if (!conditions.where.empty())
    add_test(sql::parse(conditions.where, queries, data, tests->texts), workload, *tests);
  turn();
  if (!tests->others.empty() || !tests->blocks[0].empty())
    workload.condition = std::make_shared<BoundCondition>(tests, conditions.swapped);
  workload.queries = workload.data = nullptr;
  return workload;
}

std::string key_of(const Conditions& conditions) {
  if (!conditions.given()) return {};
  std::string key = conditions.swapped ? " swapped" : " as typed";
  for (const std::string& name : conditions.same)
    key += " " + std::to_string(name.size()) + ":" + name;
  return key + " where " + conditions.where;
}

double share_in_blocks(const PairCondition& condition) {
  if (condition.data_blocks().empty()) return 1;
  std::unordered_map<std::uint32_t, double> sizes;
  for (const std::uint32_t block : condition.data_blocks()) ++sizes[block];
  double pairs = 0;
  for (const std::uint32_t block : condition.query_blocks()) pairs += sizes[block];
  return pairs /
         static_cast<double>(condition.query_blocks().size() * condition.data_blocks().size());
}

}  // namespace joinscope
