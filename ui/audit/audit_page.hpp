#pragma once

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/audit/audit_cards.hpp"
#include "ui/widgets/state_view.hpp"

class QScrollArea;

namespace joinscope {

class FileController;

/// One look at the data's index: its recall, where the misses go, what is wrong, and a repair.
class AuditPage : public StateView {
 public:
  AuditPage(AppState& state, FileController& files);

  /// For the Export menu.
  [[nodiscard]] QAction* export_action() const { return export_; }

 private:
  void draw() override;
  /// The state's spec, less what an audit does not look at.
  [[nodiscard]] JoinSpec audited_spec() const;
  [[nodiscard]] AuditActions card_actions();
  void show_cards();
  void show_quantisation();
  void show_repair();

  /// Shows the audited search in Explore, on the audited sides.
  void go_to_explore();
  void open_example(const AuditFinding& finding);
  void give_originals();
  void repair();
  void export_page();
  /// Opens other files, and audits them at this ef or nprobe.
  void audit_instead(const OpenRequest& request, std::size_t width);

  FileController& files_;
  QLabel* verdict_;
  QLabel* method_;
  QAction* export_;
  QAction* repair_;
  QPushButton* repair_button_;
  /// These hold the cards.
  QWidget* repaired_;
  QWidget* charts_;
  QWidget* codes_;
  QWidget* findings_;
  QScrollArea* scrolling_;

  Derived<Audit> audit_ = derived<Audit>(tr("Auditing the index"));
  Derived<QuantisationStudy> quantisation_ = derived<QuantisationStudy>(tr("Trying smaller codes"));
  Job repair_job_{state_.jobs(), tr("Repairing the index")};
  /// What the cards show, and the data that it is about.
  AuditReport report_;
  std::weak_ptr<const VectorSet> shown_data_;
  std::string repaired_path_;
};

}  // namespace joinscope
