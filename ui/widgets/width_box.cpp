#include "ui/widgets/width_box.hpp"

#include "ui/render/format.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {

WidthBox::WidthBox(const QString& side) : side_(side) {
  setLayout(make_row({title_, number_}));
  connect(number_, &QSpinBox::valueChanged, this, [this](int width) {
    emit changed(with_width(config_, static_cast<std::size_t>(width)));
  });
  hide();
}

void WidthBox::show_for(const Workload& workload, const JoinSpec& spec) {
  const Method& config = config_ = spec.config;
  const std::size_t width = spec.is_nearest() ? search_width(workload, config) : 0;
  setVisible(width > 0);
  title_->setText(to_qt(width_name(config)));
  name_control(
      number_, (title_->text() + ' ' + side_).trimmed(),
      config.probes()
          ? tr("How many cells a query probes")
          : tr("How many rows the search keeps in its beam. More find more, and take longer."));
  const QSignalBlocker quiet(number_);
  number_->setValue(static_cast<int>(width));
}

}  // namespace joinscope
