#pragma once

#include <QString>
#include <map>

namespace joinscope {

/// Named results of a lesson's runs, which its text shows and its conditions compare.
class Facts {
 public:
  void add_count(const QString& name, std::size_t count);
  void add_number(const QString& name, double value);
  /// Compared as a number from 0 to 1, and shown as a percentage.
  void add_share(const QString& name, double share);
  void add_words(const QString& name, const QString& words);
  /// Makes the other's facts known as `prefix.fact`.
  void include(const QString& prefix, const Facts& other);

  /// `text` with each {fact} replaced. Like holds(), it throws Error for a name it does not know.
  [[nodiscard]] QString fill(const QString& text) const;
  /// Comparisons of facts, numbers and products of them, joined by `and`:
  /// "missed > 0 and distances < 0.5 * before.distances".
  [[nodiscard]] bool holds(const QString& condition) const;

 private:
  struct Fact {
    double value;
    QString shown;
  };

  [[nodiscard]] const Fact& find(const QString& name) const;
  [[nodiscard]] double product(const QString& factors) const;

  std::map<QString, Fact> facts_;
};

}  // namespace joinscope
