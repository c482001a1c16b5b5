import { defineWords } from "../../i18n";

export default defineWords("pictures", {
  photographs: ["Photographs", "照片", "Фотографии"],
  hint: [
    "Those marked for the report are printed at its end, in this order. A signed report does not change.",
    "标为列入报告的照片按此顺序印在报告末尾。已签发的报告不受影响。",
    "Отмеченные фотографии печатаются в конце протокола в этом порядке. Подписанный протокол не меняется.",
  ],
  add: ["Add photographs", "添加照片", "Добавить фотографии"],
  adding: [
    "Adding {{number}} of {{total}}",
    "正在添加第 {{number}} 张，共 {{total}} 张",
    "Загрузка {{number}} из {{total}}",
  ],
  refused: ["Not added", "未能添加", "Не добавлено"],
  none: ["This test has no photographs", "本试验暂无照片", "У этого испытания нет фотографий"],
  "none.hint": [
    "Add the pump on its bench, its nameplate, or a sketch of the measuring positions: JPEG, PNG or WebP, up to 25 MB each.",
    "可添加试验台上的泵、铭牌或测点位置示意图：JPEG、PNG 或 WebP，每张不超过 25 MB。",
    "Добавьте снимок насоса на стенде, его таблички или схему точек измерения: JPEG, PNG или WebP, до 25 МБ каждый.",
  ],
  caption: ["Caption", "说明", "Подпись"],
  "caption.none": ["No caption", "无说明", "Без подписи"],
  "caption.edit": ["Edit the caption", "编辑说明", "Изменить подпись"],
  shows: ["What it shows", "内容", "Что показано"],
  "shows.hint": [
    "The report cites it where a standard asks for such a document.",
    "标准要求此类资料时，报告将引用该照片。",
    "Протокол сошлётся на снимок там, где стандарт требует такой документ.",
  ],
  "shows.test": ["The pump or the test", "泵或试验情况", "Насос или испытание"],
  "shows.positions": ["Measuring positions", "测点位置示意图", "Схема точек измерения"],
  "shows.assembly": ["Assembly and parts before the test", "试验前装配及零件检查", "Сборка и детали до испытания"],
  "shows.strip_down": ["Strip-down after the test", "试验后解体检查", "Разборка после испытания"],
  inReport: ["Print in the report", "列入报告", "Печатать в протоколе"],
  enlarge: ["Enlarge", "放大", "Увеличить"],
  remove: ["Remove", "删除", "Удалить"],
  "remove.title": ["Remove this photograph?", "删除这张照片？", "Удалить эту фотографию?"],
  "remove.hint": [
    "It stays in any signed report that shows it.",
    "已签发报告中的该照片仍将保留。",
    "В уже подписанных протоколах она останется.",
  ],
  logo: ["Logo", "标志", "Логотип"],
  "logo.hint": [
    "Printed beside the laboratory's name on later reports and certificates. JPEG, PNG or WebP.",
    "印在此后报告和合格证的实验室名称旁。JPEG、PNG 或 WebP。",
    "Печатается рядом с названием лаборатории в новых протоколах и сертификатах. JPEG, PNG или WebP.",
  ],
  "logo.upload": ["Upload a logo", "上传标志", "Загрузить логотип"],
  "logo.replace": ["Replace the logo", "更换标志", "Заменить логотип"],
  "logo.none": ["There is no logo", "暂无标志", "Логотип не задан"],
});
