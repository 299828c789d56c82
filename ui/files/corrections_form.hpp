#pragma once

#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <optional>
#include <tuple>
#include <vector>

#include "core/api/files.hpp"

namespace joinscope {

/// A box for each correction that makes sense for a file. Its first entry is what was detected.
class CorrectionsForm : public QWidget {
  Q_OBJECT

 public:
  using Member = std::string ReadOptions::*;

  /// `side` is "data" or "queries", for the accessible names and the flags in the tooltips.
  explicit CorrectionsForm(const QString& side);

  /// Of its first column, for the rows above it to line up with.
  static int label_width();

  /// `array` is the NAME of FILE:NAME.
  void show_facts(const FileFacts& facts, const ReadOptions& chosen, const std::string& array);

 signals:
  void option_chosen(joinscope::CorrectionsForm::Member member, const std::string& value);
  void array_chosen(const std::string& array);

 private:
  struct Field {
    /// Null for the array.
    const ReadOption* option;
    QLabel* label;
    QComboBox* box;
  };

  void add_field(const QString& title, const ReadOption* option, const QString& tip);

  QString side_;
  QGridLayout* grid_;
  std::vector<Field> fields_;
  std::optional<std::tuple<FileFacts, ReadOptions, std::string>> shown_;
};

}  // namespace joinscope
