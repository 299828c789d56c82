// The conditions of --where: a part of SQL, over the columns of two rows.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/vectors/vector_set.hpp"

namespace joinscope::sql {

/// A time is a number of days, and a truth is 0 or 1. A null fits every type.
enum class Type : std::uint8_t { kNull, kTruth, kNumber, kTime, kText };

struct Value {
  bool is_null = true;
  /// Wide enough for every integer of 64 bits.
  long double number = 0;
  /// Also of a number that a column holds, as it is written there.
  std::string_view text;

  static Value of(long double number) { return {false, number}; }
  static Value truth(bool holds) { return of(holds ? 1 : 0); }
  [[nodiscard]] bool is_true() const { return !is_null && number != 0; }
};

enum class Op : std::uint8_t {
  /// Its values are known: one for each row of a side, or one for all.
  kValues,
  kOr,
  kAnd,
  kNot,
  kEqual,
  kLess,
  kNotDistinct,
  kIsNull,
  kLike,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kRemainder,
  kAbs,
  kLength,
  kLower,
  kCoalesce,
  kLeast,
  kGreatest,
};

inline constexpr unsigned kQuerySide = 1;
inline constexpr unsigned kDataSide = 2;

struct Expression;
using ExpressionPtr = std::shared_ptr<const Expression>;

struct Expression {
  Op op = Op::kValues;
  Type type = Type::kNull;
  /// Whose columns it reads.
  unsigned sides = 0;
  std::vector<ExpressionPtr> parts;
  /// It compares its parts as texts.
  bool by_text = false;
  std::size_t depth = 0;
  std::vector<Value> values;
  /// It is a column, so even its numbers have texts.
  bool is_column = false;

  [[nodiscard]] Value at(RowId query, RowId row) const;
};

/// Holds the texts that values point to and no column has.
using Texts = std::deque<std::string>;

ExpressionPtr constant(Type type, Value value);
ExpressionPtr column(const SideColumn& cells, unsigned side);
/// What reads one side alone is worked out for all its rows at once. Throws Error for parts of the
/// wrong types.
ExpressionPtr combine(Op op, std::vector<ExpressionPtr> parts, Texts& texts);

/// Throws UsageError with the place and the cause.
ExpressionPtr parse(std::string_view text, const VectorSet& queries, const VectorSet& data,
                    Texts& texts);

}  // namespace joinscope::sql
