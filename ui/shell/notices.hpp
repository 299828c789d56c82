#pragma once

#include <optional>
#include <vector>

#include "ui/files/file_controller.hpp"
#include "ui/shell/notice_line.hpp"

namespace joinscope {

/// Decides which notices hold at present, and in which order the line has them.
class Notices : public NoticeLine {
 public:
  Notices(AppState& state, FileController& files);

 private:
  void follow();
  void add_doubts(std::vector<Message>& messages, bool with_remedy);
  void read_shortfall();
  [[nodiscard]] Offer offer_of(const std::optional<Remedy>& remedy) const;
  /// Core's texts may advise flags, in place of which it offers the dialog of corrections.
  [[nodiscard]] Message worded(const QString& text, Severity severity,
                               const std::optional<Remedy>& remedy) const;

  AppState& state_;
  FileController& files_;
  /// The answer to the last thing that went wrong.
  std::optional<Message> latest_;
  /// What was doubtful in the inputs, and the data that they had.
  std::vector<Notice> doubts_;
  std::weak_ptr<const VectorSet> opened_data_;
  std::optional<Message> shortfall_;
};

}  // namespace joinscope
