#include "ui/learn/facts.hpp"

#include <QLocale>
#include <QRegularExpression>
#include <cmath>
#include <limits>

#include "core/support/error.hpp"

namespace joinscope {

void Facts::add_count(const QString& name, std::size_t count) {
  facts_[name] = {static_cast<double>(count),
                  QLocale(QLocale::English).toString(qulonglong{count})};
}

void Facts::add_number(const QString& name, double value) {
  facts_[name] = {value, value >= 100 ? QLocale(QLocale::English).toString(value, 'f', 0)
                                      : QString::number(value, 'g', 3)};
}

void Facts::add_share(const QString& name, double share) {
  // Rounded down near the top, so that 100% means all.
  const double percent = share > 0.99 ? std::floor(1000 * share) / 10 : std::round(100 * share);
  facts_[name] = {share, QString::number(percent) + '%'};
}

void Facts::add_words(const QString& name, const QString& words) {
  facts_[name] = {std::numeric_limits<double>::quiet_NaN(), words};
}

void Facts::include(const QString& prefix, const Facts& other) {
  for (const auto& [name, fact] : other.facts_) facts_[prefix + '.' + name] = fact;
}

const Facts::Fact& Facts::find(const QString& name) const {
  const auto found = facts_.find(name);
  if (found == facts_.end()) throw Error("this run has no fact \"" + name.toStdString() + '"');
  return found->second;
}

QString Facts::fill(const QString& text) const {
  static const QRegularExpression kPlaceholder(R"(\{([\w.]+)\})");
  QString filled;
  qsizetype done = 0;
  for (const QRegularExpressionMatch& match : kPlaceholder.globalMatch(text)) {
    filled += text.mid(done, match.capturedStart() - done) + find(match.captured(1)).shown;
    done = match.capturedEnd();
  }
  return filled + text.mid(done);
}

double Facts::product(const QString& factors) const {
  double result = 1;
  for (const QString& factor : factors.split('*')) {
    bool is_number = false;
    const double number = factor.toDouble(&is_number);
    result *= is_number ? number : find(factor.trimmed()).value;
  }
  return result;
}

bool Facts::holds(const QString& condition) const {
  static const QRegularExpression kComparison("^([^<>=!]+)(<=|>=|==|!=|<|>)([^<>=!]+)$");
  bool all = true;
  for (const QString& part : condition.split(" and ")) {
    const QRegularExpressionMatch match = kComparison.match(part);
    if (!match.hasMatch()) throw Error('"' + part.toStdString() + "\" is not a comparison");
    const double left = product(match.captured(1));
    const double right = product(match.captured(3));
    const QString sign = match.captured(2);
    const bool met = sign == "!=" ? left != right
                                  : (sign.contains('<') && left < right) ||
                                        (sign.contains('>') && left > right) ||
                                        (sign.contains('=') && left == right);
    all = all && met;
  }
  return all;
}

}  // namespace joinscope
