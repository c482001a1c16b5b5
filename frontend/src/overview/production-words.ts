import { defineWords } from "../i18n";

export default defineWords("production", {
  open: ["Curves and control charts", "曲线与控制图", "Характеристики и контрольные карты"],
  title: ["Production of {{model}}", "{{model}} 的生产状况", "Выпуск насосов {{model}}"],
  subtitle: [
    "Control limits show how these pumps usually scatter. They are not tolerances: a pump can pass and still signal a change.",
    "控制限反映这些泵通常的离散程度，并非容差：泵即使合格，也可能发出过程变化的信号。",
    "Контрольные границы показывают обычный разброс этих насосов. Это не допуски: годный насос тоже может дать сигнал об изменении.",
  ],
  models: ["Pump models", "泵型号", "Модели насосов"],
  last: ["Show the latest {{size}}", "显示最近 {{size}} 次", "Показать последние {{size}}"],
  baseline: ["Limits from the first {{size}}", "控制限取自前 {{size}} 台", "Границы по первым {{size}}"],
  since: ["Tested since", "试验日期自", "Испытаны с"],
  limits: [
    "Centre {{centre}} {{unit}}, limits {{low}} to {{high}} {{unit}}, from the first {{baseline}} pumps",
    "中心线 {{centre}} {{unit}}，控制限 {{low}}～{{high}} {{unit}}，取自前 {{baseline}} 台泵",
    "Центр {{centre}} {{unit}}, границы от {{low}} до {{high}} {{unit}}; насосов в базе: {{baseline}}",
  ],
  "limits.none": [
    "Limits need at least five pumps whose values differ.",
    "计算控制限至少需要五台数值不完全相同的泵。",
    "Для границ нужны хотя бы пять насосов с различающимися значениями.",
  ],
  "state.no_limits": ["Not judged yet", "尚无法判断", "Пока не оценивается"],
  "state.steady": ["No signal", "无异常信号", "Сигналов нет"],
  "state.earlier_signals": ["Earlier signals", "曾有异常信号", "Ранее были сигналы"],
  "state.drifting": ["Drifting: look for the cause", "出现漂移：请查找原因", "Дрейф: найдите причину"],
  "curves.hint": [
    "On the band by which the latest pump was judged",
    "叠加在最近一台泵判定所用的验收带上",
    "На поле допуска, по которому оценён последний насос",
  ],
  pumps: ["Tests behind the charts", "图中的试验", "Испытания на графиках"],
  "pumps.hint": [
    "Approved tests, latest first: {{shown}} of {{total}}",
    "已批准的试验，最近的在前：{{shown}} / {{total}}",
    "Утверждённые испытания, сначала последние: {{shown}} из {{total}}",
  ],
  tested: ["Tested", "试验日期", "Испытан"],
  retest: ["Retest, not on the control charts", "复试，不计入控制图", "Повторное, на контрольных картах не показано"],
  none: ["Nothing to chart", "暂无可绘制的数据", "Нет данных для графиков"],
  "none.hint": [
    "A pump appears here once its performance or rated-point test is approved.",
    "泵的性能试验或额定点试验获批准后将显示在此。",
    "Насос появится здесь, когда будет утверждено снятие его характеристики или испытание в номинальной точке.",
  ],
  "none.since": ["Choose an earlier date.", "请选择更早的日期。", "Выберите более раннюю дату."],
  noValues: ["No values at the rated point", "没有额定点数据", "Нет значений в номинальной точке"],
  "noValues.hint": [
    "The model needs a rated flow and speed when a pump is tested, and the test must reach that point.",
    "试验时泵型号须已填写额定流量和转速，且试验须覆盖该点。",
    "На момент испытания у модели должны быть номинальные подача и частота вращения, а испытание должно охватывать эту точку.",
  ],
});
