import { defineWords } from "../i18n";

export default defineWords("acceptance", {
  "rule.guarded": [
    "passes only if inside the limits with all of its uncertainty.",
    "计入全部不确定度后仍在限值内才合格。",
    "результат годен, только если он в допуске вместе со всей неопределённостью.",
  ],
  "rule.simple": [
    "passes if the measured value is inside the limits.",
    "测得值在限值内即合格。",
    "результат годен, если измеренное значение в допуске.",
  ],
  "rule.widened": [
    "also passes if only its uncertainty reaches the limits.",
    "不确定度区间触及限值也算合格。",
    "результат годен и тогда, когда допуска достигает лишь его неопределённость.",
  ],
  "rule.usual": ["This procedure's default.", "本试验项目的默认规则。", "Принято для этой методики по умолчанию."],
  band: ["Band", "验收带", "Поле допуска"],
  guaranteePoint: ["Guarantee point", "保证点", "Гарантийная точка"],
  "band.add": ["Add a band or guarantee point", "添加验收带或保证点", "Добавить поле допуска или точку"],
  minus: ["Tolerance below", "下容差", "Допуск вниз"],
  plus: ["Tolerance above", "上容差", "Допуск вверх"],
  open: ["No limit", "不限", "Нет"],
  "curve.cell": ["{{field}}, point {{point}}", "{{field}}，第 {{point}} 点", "{{field}}, точка {{point}}"],
  "curve.remove": ["Remove point {{point}}", "移除第 {{point}} 点", "Убрать точку {{point}}"],
  "curve.hint": [
    "Type the nominal curve, or paste two columns from a spreadsheet. A single point is a guarantee point.",
    "输入名义曲线，或从电子表格粘贴两列数据。只有一个点时即为保证点。",
    "Введите номинальную кривую или вставьте два столбца из таблицы. Единственная точка считается гарантийной.",
  ],
  "curve.tooWide": [
    "Nothing was pasted: copy only the two columns of this curve.",
    "未粘贴任何内容：请只复制该曲线的两列。",
    "Ничего не вставлено: скопируйте только два столбца этой кривой.",
  ],
  "preview.waiting": [
    "The band is drawn here once it has a tolerance and its points are complete.",
    "填写容差和完整的数据点后，将在此绘出验收带。",
    "Поле допуска появится здесь, когда будут заданы допуск и все точки.",
  ],
  sets: ["Tolerance sets", "容差组", "Наборы допусков"],
  "sets.hint": [
    "A set is copied into a model's bands when it is applied. Changing it later alters no model.",
    "应用时容差组会复制到型号的验收带中，之后修改容差组不影响任何型号。",
    "При применении набор копируется в допуски модели. Его последующее изменение модели не затрагивает.",
  ],
  "sets.none": ["No tolerance sets yet", "暂无容差组", "Наборов допусков пока нет"],
  "sets.none.hint": [
    "A manager saves tolerances that recur, such as a customer's grade, here or from a model's bands.",
    "主管可在此处或从型号的验收带中保存常用容差，如客户规定的等级。",
    "Руководитель сохраняет повторяющиеся допуски, например класс заказчика, здесь или из допусков модели.",
  ],
  "set.new": ["New tolerance set", "新建容差组", "Новый набор допусков"],
  "set.edit": ["Edit tolerance set", "编辑容差组", "Изменить набор допусков"],
  "set.apply": ["Apply a tolerance set", "应用容差组", "Применить набор допусков"],
  "set.saveAs": ["Save as a tolerance set", "另存为容差组", "Сохранить как набор"],
  "set.applied": ["“{{name}}” is applied.", "已应用“{{name}}”。", "Набор «{{name}}» применён."],
  "set.appliedInPart": [
    "“{{name}}” is applied, except for results that this procedure lacks: {{skipped}}.",
    "已应用“{{name}}”，但本试验项目没有以下结果：{{skipped}}。",
    "Набор «{{name}}» применён, кроме величин, которых нет в этой методике: {{skipped}}.",
  ],
  "set.anyRule": ["Left as it is", "保持不变", "Не меняется"],
  "set.tolerances": ["Tolerances", "容差", "Допуски"],
  "set.result": ["Result", "结果量", "Величина"],
  "set.addResult": ["Add a result", "添加结果量", "Добавить величину"],
});
