#include "core/conditions/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/support/error.hpp"
#include "core/text/grams.hpp"

namespace joinscope::sql {
namespace {

const char* type_name(Type type) {
  constexpr std::array kNames{"null", "a condition", "a number", "a time", "a text"};
  return kNames.at(static_cast<std::size_t>(type));
}

bool continues_letter(char byte) {
  return (byte & 0xC0) == 0x80;
}

bool is_like(std::string_view text, std::string_view pattern) {
  std::size_t at = 0;
  std::size_t next = 0;
  // Only the last % needs to be tried again.
  std::size_t after_wildcard = text.npos;
  std::size_t resume = 0;
  while (at < text.size()) {
    const bool has_more = next < pattern.size();
    if (has_more && pattern[next] == '%') {
      after_wildcard = ++next;
      resume = at;
    } else if (has_more && (pattern[next] == '_' || pattern[next] == text[at])) {
      for (++at; pattern[next] == '_' && at < text.size() && continues_letter(text[at]);) ++at;
      ++next;
    } else if (after_wildcard == text.npos) {
      return false;
    } else {
      next = after_wildcard;
      at = ++resume;
    }
  }
  return pattern.find_first_not_of('%', next) == pattern.npos;
}

Value of_two(Op op, bool by_text, const Value& a, const Value& b) {
  if (op == Op::kNotDistinct && (a.is_null || b.is_null))
    return Value::truth(a.is_null && b.is_null);
  if (a.is_null || b.is_null) return {};
  switch (op) {
    case Op::kLess:
      return Value::truth(by_text ? a.text < b.text : a.number < b.number);
    case Op::kLike:
      return Value::truth(is_like(a.text, b.text));
    case Op::kAdd:
      return Value::of(a.number + b.number);
    case Op::kSubtract:
      return Value::of(a.number - b.number);
    case Op::kMultiply:
      return Value::of(a.number * b.number);
    case Op::kDivide:
      return b.number == 0 ? Value() : Value::of(a.number / b.number);
    case Op::kRemainder:
      return b.number == 0 ? Value() : Value::of(std::fmod(a.number, b.number));
    default:
      return Value::truth(by_text ? a.text == b.text : a.number == b.number);
  }
}

/// A literal in quotes beside a number or a time is read as one.
void coerce(ExpressionPtr& part, Type wanted) {
  if (part->type != Type::kText || part->sides != 0 || wanted == Type::kText ||
      wanted == Type::kNull || part->values[0].is_null)
    return;
  const std::string_view text = part->values[0].text;
  SideColumn cell("", type_of_text(text));
  cell.add(text);
  const ExpressionPtr read = column(cell, 0);
  if (read->type == wanted) part = constant(wanted, {false, read->values[0].number, text});
}

Type common_type_of(std::vector<ExpressionPtr>& parts) {
  Type common = Type::kNull;
  for (const ExpressionPtr& part : parts) {
    if (part->type != Type::kNull && (common == Type::kNull || common == Type::kText))
      common = part->type;
  }
  for (ExpressionPtr& part : parts) {
    coerce(part, common);
    if (part->type != common && part->type != Type::kNull)
      throw Error(
          fmt::format("{} cannot be compared with {}", type_name(part->type), type_name(common)));
  }
  return common;
}

Type settle_types(Expression& made) {
  std::vector<ExpressionPtr>& parts = made.parts;
  const auto require = [&](Type wanted, Type or_else = Type::kNull) {
    for (const ExpressionPtr& part : parts) {
      if (part->type != wanted && part->type != or_else && part->type != Type::kNull)
        throw Error(
            fmt::format("{} stands where {} belongs", type_name(part->type), type_name(wanted)));
    }
    return wanted;
  };
  const Op op = made.op;
  if (op <= Op::kNot) return require(Type::kTruth);
  if (op == Op::kIsNull) return Type::kTruth;
  if (op <= Op::kNotDistinct) {
    // One table's codes may happen to be all digits.
    const bool of_codes = op != Op::kLess && parts[0]->is_column && parts[1]->is_column &&
                          (parts[0]->type == Type::kText || parts[1]->type == Type::kText);
    made.by_text = of_codes || common_type_of(parts) == Type::kText;
    return Type::kTruth;
  }
  if (op == Op::kLike || op == Op::kLength || op == Op::kLower) {
    if (!parts[0]->is_column || parts.back()->type != Type::kText) require(Type::kText);
    return op == Op::kLike ? Type::kTruth : op == Op::kLength ? Type::kNumber : Type::kText;
  }
  if (op >= Op::kCoalesce) {
    const Type common = common_type_of(parts);
    made.by_text = common == Type::kText;
    return common;
  }
  if (op != Op::kAdd && op != Op::kSubtract) return require(Type::kNumber);
  require(Type::kNumber, Type::kTime);
  return (parts[0]->type == Type::kTime) != (parts[1]->type == Type::kTime) ? Type::kTime
                                                                            : Type::kNumber;
}

}  // namespace

Value Expression::at(RowId query, RowId row) const {
  if (op == Op::kValues) return values[sides == 0 ? 0 : sides == kQuerySide ? query : row];
  Value first = parts[0]->at(query, row);
  if (op == Op::kOr || op == Op::kAnd) {
    const bool settles = op == Op::kOr;
    bool has_null = false;
    for (std::size_t place = 0; place < parts.size(); ++place) {
      const Value value = place == 0 ? first : parts[place]->at(query, row);
      if (!value.is_null && value.is_true() == settles) return value;
      has_null = has_null || value.is_null;
    }
    return has_null ? Value() : Value::truth(!settles);
  }
  if (op >= Op::kCoalesce) {
    for (std::size_t place = 1; place < parts.size(); ++place) {
      const Value next = parts[place]->at(query, row);
      if (first.is_null ||
          (op == Op::kLeast && of_two(Op::kLess, by_text, next, first).is_true()) ||
          (op == Op::kGreatest && of_two(Op::kLess, by_text, first, next).is_true()))
        first = next;
    }
    return first;
  }
  if (parts.size() == 2) return of_two(op, by_text, first, parts[1]->at(query, row));
  if (op == Op::kIsNull) return Value::truth(first.is_null);
  if (first.is_null || op == Op::kLower) return first;
  if (op == Op::kNot) return Value::truth(!first.is_true());
  if (op == Op::kAbs) return Value::of(std::abs(first.number));
  return Value::of(std::ssize(first.text) - std::ranges::count_if(first.text, continues_letter));
}

ExpressionPtr constant(Type type, Value value) {
  return std::make_shared<const Expression>(Expression{.type = type, .values = {value}});
}

ExpressionPtr column(const SideColumn& cells, unsigned side) {
  using enum ColumnType;
  Expression made{.sides = side, .is_column = true};
  const ColumnType type = cells.type;
  made.type = cells.all_missing()                   ? Type::kNull
              : type == kText || type == kList      ? Type::kText
              : type == kBool                       ? Type::kTruth
              : type == kDate || type == kTimestamp ? Type::kTime
                                                    : Type::kNumber;
  const long double unit = made.type == Type::kTime || type == kDuration ? 86400 : 1;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const long double number = type == kInteger
                                   ? std::strtold(std::string(cells.text(row)).c_str(), nullptr)
                                   : cells.number(row).value_or(0) / unit;
    made.values.push_back({cells.missing(row), number, cells.text(row)});
  }
  return std::make_shared<const Expression>(std::move(made));
}

ExpressionPtr combine(Op op, std::vector<ExpressionPtr> parts, Texts& texts) {
  Expression made{.op = op, .parts = std::move(parts)};
  made.type = settle_types(made);
  std::size_t rows = 0;
  for (const ExpressionPtr& part : made.parts) {
    made.sides |= part->sides;
    made.depth = std::max(made.depth, part->depth + 1);
    rows = std::max(rows, part->values.size());
  }
  if (made.sides == (kQuerySide | kDataSide)) {
    if (op == Op::kLower) throw Error("lower() takes a text of one side");
    return std::make_shared<const Expression>(std::move(made));
  }
  Expression known{.type = made.type, .sides = made.sides};
  for (RowId row = 0; row < rows; ++row) {
    Value& value = known.values.emplace_back(made.at(row, row));
    if (op == Op::kLower) value.text = texts.emplace_back(folded_case(value.text));
  }
  return std::make_shared<const Expression>(std::move(known));
}

}  // namespace joinscope::sql
