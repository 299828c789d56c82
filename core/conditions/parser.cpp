#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>

#include "core/api/texts.hpp"
#include "core/conditions/expression.hpp"
#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope::sql {
namespace {

constexpr std::size_t kMostLevels = 100;

bool is_name_letter(char letter) {
  return letter == '_' || (letter & 0x80) != 0 ||
         std::isalnum(static_cast<unsigned char>(letter)) != 0;
}

/// A function for each level of precedence, the loosest first.
class Parser {
 public:
  Parser(std::string_view text, const VectorSet& queries, const VectorSet& data, Texts& texts)
      : text_(text), queries_(queries), data_(data), texts_(texts) {}

  ExpressionPtr whole() {
    const ExpressionPtr all = any_of();
    if (skip_spaces() < text_.size()) refuse("an operator or the end was expected", at_);
    return make(Op::kAnd, {all}, 0);
  }

 private:
  [[noreturn]] void refuse(std::string_view cause, std::size_t place) const {
    const auto letters = std::ranges::count_if(text_.substr(0, place),
                                               [](char byte) { return (byte & 0xC0) != 0x80; });
    const std::string where = place >= text_.size() ? "its end"
                                                    : fmt::format("character {}, {}", letters + 1,
                                                                  quoted_text(text_.substr(place)));
    throw UsageError(fmt::format("the condition is wrong at {}: {}", where, cause));
  }

  std::size_t skip_spaces() {
    return at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
  }

  /// A keyword in any case, or a sign.
  bool take(std::string_view word) {
    const std::size_t end = skip_spaces() + word.size();
    if (lower_case(text_.substr(at_, word.size())) != word ||
        (is_name_letter(word.back()) && end < text_.size() && is_name_letter(text_[end])))
      return false;
    at_ = end;
    return true;
  }

  void expect(std::string_view word) {
    if (!take(word)) refuse(fmt::format("\"{}\" was expected", word), at_);
  }

  ExpressionPtr make(Op op, std::vector<ExpressionPtr> parts, std::size_t place) {
    ExpressionPtr made;
    try {
      made = combine(op, std::move(parts), texts_);
    } catch (const Error& failure) {
      refuse(failure.what(), place);
    }
    if (made->depth > kMostLevels) refuse_depth();
    return made;
  }

  [[noreturn]] void refuse_depth() const {
    refuse(fmt::format("it is nested more than {} levels deep", kMostLevels), at_);
  }

  ExpressionPtr nested(ExpressionPtr (Parser::*level)()) {
    if (++levels_ > kMostLevels) refuse_depth();
    ExpressionPtr inner = (this->*level)();
    --levels_;
    return inner;
  }

  ExpressionPtr series(std::string_view word, Op op, ExpressionPtr (Parser::*level)()) {
    const std::size_t place = skip_spaces();
    std::vector parts{(this->*level)()};
    while (take(word)) parts.push_back((this->*level)());
    return parts.size() == 1 ? parts.front() : make(op, std::move(parts), place);
  }

  ExpressionPtr any_of() { return series("or", Op::kOr, &Parser::all_of); }
  ExpressionPtr all_of() { return series("and", Op::kAnd, &Parser::negation); }

  ExpressionPtr negation() {
    const std::size_t place = skip_spaces();
    return take("not") ? make(Op::kNot, {nested(&Parser::negation)}, place) : comparison();
  }

  ExpressionPtr comparison() {
    ExpressionPtr left = sum();
    const std::size_t place = skip_spaces();
    const auto unless = [&](bool negated, const ExpressionPtr& test) {
      return negated ? make(Op::kNot, {test}, place) : test;
    };
    const auto less = [&](const ExpressionPtr& one, const ExpressionPtr& other) {
      return make(Op::kLess, {one, other}, place);
    };
    if (take("<>") || take("!=")) return unless(true, make(Op::kEqual, {left, sum()}, place));
    if (take("==") || take("=")) return make(Op::kEqual, {left, sum()}, place);
    if (take("<=")) return unless(true, less(sum(), left));
    if (take(">=")) return unless(true, less(left, sum()));
    if (take("<")) return less(left, sum());
    if (take(">")) return less(sum(), left);
    if (take("is")) {
      const bool negated = take("not");
      if (take("null")) return unless(negated, make(Op::kIsNull, {left}, place));
      if (!take("distinct")) refuse("\"null\" or \"distinct from\" was expected", at_);
      expect("from");
      return unless(!negated, make(Op::kNotDistinct, {left, sum()}, place));
    }
    const bool negated = take("not");
    if (take("like")) return unless(negated, make(Op::kLike, {left, sum()}, place));
    if (take("between")) {
      const ExpressionPtr below = less(left, sum());
      expect("and");
      return unless(!negated, make(Op::kOr, {below, less(sum(), left)}, place));
    }
    if (take("in")) {
      std::vector<ExpressionPtr> tests;
      for (const ExpressionPtr& one : arguments()) {
        tests.push_back(make(Op::kEqual, {left, one}, place));
        // Each holds a value for every row.
        if (tests.back()->op == Op::kValues) tests = {make(Op::kOr, tests, place)};
      }
      return unless(negated, make(Op::kOr, tests, place));
    }
    if (negated) refuse("\"like\", \"between\" or \"in\" was expected", at_);
    return left;
  }

  ExpressionPtr chain(std::initializer_list<std::pair<const char*, Op>> signs,
                      ExpressionPtr (Parser::*level)()) {
    for (ExpressionPtr left = (this->*level)();;) {
      const std::size_t place = skip_spaces();
      const auto* sign =
          std::ranges::find_if(signs, [&](const auto& one) { return take(one.first); });
      if (sign == signs.end()) return left;
      left = make(sign->second, {left, (this->*level)()}, place);
    }
  }

  ExpressionPtr sum() { return chain({{"+", Op::kAdd}, {"-", Op::kSubtract}}, &Parser::product); }
  ExpressionPtr product() {
    return chain({{"*", Op::kMultiply}, {"/", Op::kDivide}, {"%", Op::kRemainder}}, &Parser::term);
  }

  std::vector<ExpressionPtr> arguments() {
    expect("(");
    std::vector all{nested(&Parser::any_of)};
    while (take(",")) all.push_back(nested(&Parser::any_of));
    expect(")");
    return all;
  }

  /// After the opening quote. Two quotes stand for one.
  std::string quoted(char quote) {
    std::string inside;
    for (const std::size_t opening = at_ - 1;; inside += text_[at_++]) {
      if (at_ == text_.size()) refuse("the quote is not closed", opening);
      if (text_[at_] == quote && (++at_ == text_.size() || text_[at_] != quote)) return inside;
    }
  }

  std::string name() {
    if (take("\"")) return quoted('"');
    const std::size_t start = at_;
    while (at_ < text_.size() && is_name_letter(text_[at_])) ++at_;
    return std::string(text_.substr(start, at_ - start));
  }

  ExpressionPtr number() {
    const std::size_t start = at_;
    double value = 0;
    const auto [end, status] =
        std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (status != std::errc()) refuse("this is no number", start);
    at_ = end - text_.data();
    const std::string digits(text_.substr(start, at_ - start));
    const bool is_whole = type_of_text(digits) == ColumnType::kInteger;
    return constant(Type::kNumber,
                    Value::of(is_whole ? std::strtold(digits.c_str(), nullptr) : value));
  }

  ExpressionPtr column_of(const VectorSet& set, unsigned side) {
    const std::size_t place = at_;
    std::string heading = name();
    while (take(".")) heading += "." + name();
    try {
      return column(column_named(set, heading), side);
    } catch (const Error& failure) {
      refuse(failure.what(), place);
    }
  }

  ExpressionPtr call(const std::string& function, std::size_t place) {
    static const std::map<std::string, Op> known{
        {"abs", Op::kAbs},           {"length", Op::kLength}, {"lower", Op::kLower},
        {"coalesce", Op::kCoalesce}, {"least", Op::kLeast},   {"greatest", Op::kGreatest}};
    const auto found = known.find(function);
    if (found == known.end())
      refuse("the functions are abs, coalesce, greatest, least, length and lower", place);
    std::vector<ExpressionPtr> given = arguments();
    if (found->second < Op::kCoalesce && given.size() > 1)
      refuse(function + "() takes one value", place);
    return make(found->second, std::move(given), place);
  }

  ExpressionPtr term() {
    const std::size_t place = skip_spaces();
    if (take("-"))
      return make(Op::kSubtract, {constant(Type::kNumber, Value::of(0)), nested(&Parser::term)},
                  place);
    if (take("(")) {
      ExpressionPtr inner = nested(&Parser::any_of);
      expect(")");
      return inner;
    }
    // A literal is read as a time where it stands beside one.
    if ((take("date") || take("timestamp")) && text_.substr(skip_spaces(), 1) != "'") at_ = place;
    if (take("'")) return constant(Type::kText, {false, 0, texts_.emplace_back(quoted('\''))});
    if (take("null")) return constant(Type::kNull, {});
    if (take("true")) return constant(Type::kTruth, Value::truth(true));
    if (take("false")) return constant(Type::kTruth, Value::truth(false));
    if (at_ < text_.size() && (text_[at_] == '.' || (text_[at_] >= '0' && text_[at_] <= '9')))
      return number();
    const std::string word = name();
    if (word.empty()) refuse("a value was expected", place);
    if (lower_case(word) == "query" && take(".")) return column_of(queries_, kQuerySide);
    if (lower_case(word) == "data" && take(".")) return column_of(data_, kDataSide);
    if (text_.substr(skip_spaces(), 1) == "(") return call(lower_case(word), place);
    refuse("a column is written query.NAME or data.NAME, and a text stands in single quotes",
           place);
  }

  std::string_view text_;
  const VectorSet& queries_;
  const VectorSet& data_;
  Texts& texts_;
  std::size_t at_ = 0;
  std::size_t levels_ = 0;
};

}  // namespace

ExpressionPtr parse(std::string_view text, const VectorSet& queries, const VectorSet& data,
                    Texts& texts) {
  return Parser(text, queries, data, texts).whole();
}

}  // namespace joinscope::sql
