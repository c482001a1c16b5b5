import { defineWords } from "../../i18n";

export default defineWords("verification", {
  title: ["Verify a report", "核验报告", "Проверка протокола"],
  valid: ["Valid", "有效", "Действует"],
  "valid.hint": [
    "The laboratory issued this report, and it still stands.",
    "本报告由该实验室发布，目前仍然有效。",
    "Лаборатория выдала этот протокол, и он действует.",
  ],
  superseded: ["Superseded", "已被取代", "Заменён"],
  "superseded.hint": [
    "A later report has replaced this one, and any certificate of conformity issued with it. Ask for the later report.",
    "本报告及随附的合格证已被新报告取代。请索取新报告。",
    "Этот протокол и выданное с ним свидетельство о соответствии больше не действуют. Запросите новый протокол.",
  ],
  withdrawn: ["Withdrawn", "已撤回", "Отозван"],
  "withdrawn.hint": [
    "The laboratory has taken this report back, and any certificate of conformity issued with it. Do not rely on it.",
    "实验室已撤回本报告及随附的合格证，请勿使用。",
    "Лаборатория отозвала этот протокол и выданное с ним свидетельство о соответствии. Полагаться на него нельзя.",
  ],
  number: ["Report", "报告", "Протокол"],
  issued: ["Issued on", "发布日期", "Дата выдачи"],
  withdrawnOn: ["Withdrawn on", "撤回日期", "Дата отзыва"],
  successor: ["Replaced by", "取代它的报告", "Заменён на"],
  laboratory: ["Laboratory", "实验室", "Лаборатория"],
  signature: ["Signing certificate", "签名证书", "Сертификат подписи"],
  selfIssued: [
    "Self-issued by the laboratory. No outside authority vouches for it.",
    "由实验室自行签发，未经外部证书机构认证。",
    "Выпущен самой лабораторией и не заверен сторонним удостоверяющим центром.",
  ],
  issuer: ["Issued by {{issuer}}", "由 {{issuer}} 签发", "Выдан: {{issuer}}"],
  stamp: ["Time stamp", "时间戳", "Метка времени"],
  digest: ["SHA-256 of the report's file", "报告文件的 SHA-256", "SHA-256 файла протокола"],
  noResults: [
    "This page does not say whether the pump passed, or whether your copy is unaltered. Only the file can prove that.",
    "本页面不说明泵是否合格，也不能证明您手中的副本未被改动；这只能通过核验文件确认。",
    "Эта страница не говорит, выдержал ли насос испытания и не изменён ли ваш экземпляр. Это подтверждает только сам файл.",
  ],
  unknown: ["No report has this address", "没有报告使用此地址", "По этому адресу протокола нет"],
  "unknown.hint": [
    "Compare the address with the one printed on the report. If it is right, this laboratory did not issue the report.",
    "请与报告上印刷的地址核对。如地址无误，则该报告并非本实验室发布。",
    "Сверьте адрес с напечатанным в протоколе. Если он верен, эта лаборатория протокол не выдавала.",
  ],
  drop: [
    "Is your copy genuine? Drop the PDF here, or choose it.",
    "想确认副本的真伪？请将 PDF 拖到此处或选择文件。",
    "Подлинный ли у вас экземпляр? Перетащите PDF сюда или выберите его.",
  ],
  "drop.hint": [
    "It is compared with what was issued, and is not kept.",
    "文件仅用于与已发布的原件比对，不会被保存。",
    "Файл сравнивается с выданным и не сохраняется.",
  ],
  choose: ["Choose the PDF", "选择 PDF", "Выбрать PDF"],
  "file.report": [
    "This file is the report exactly as it was issued",
    "该文件与发布时的报告完全一致",
    "Файл в точности совпадает с выданным протоколом",
  ],
  "file.certificate": [
    "This file is the certificate of conformity exactly as it was issued",
    "该文件与发布时的合格证完全一致",
    "Файл в точности совпадает с выданным свидетельством о соответствии",
  ],
  "file.extended": [
    "Something was added to this file after it was signed",
    "该文件在签名后被追加了内容",
    "После подписания в файл что-то добавлено",
  ],
  "file.unknown": [
    "This file was changed, or this laboratory did not issue it",
    "该文件已被改动，或并非本实验室发布",
    "Файл изменён или выдан не этой лабораторией",
  ],
  "file.not_pdf": ["This file is not a PDF", "该文件不是 PDF", "Это не файл PDF"],
  "file.advice": [
    "Ask for the original file. A scan, or a copy saved again from a PDF reader, cannot be confirmed.",
    "请索取原始文件。扫描件或经 PDF 阅读器另存的副本无法确认。",
    "Запросите исходный файл. Скан или копию, пересохранённую в программе просмотра, подтвердить нельзя.",
  ],
  "file.superseded": [
    "But it has been superseded, and no longer stands.",
    "但它已被取代，不再有效。",
    "Но он заменён и больше не действует.",
  ],
  "file.withdrawn": [
    "But it has been withdrawn, and no longer stands.",
    "但它已被撤回，不再有效。",
    "Но он отозван и больше не действует.",
  ],
  "file.another": [
    "But it belongs to {{number}}, and not to {{expected}}.",
    "但它属于 {{number}}，而不是 {{expected}}。",
    "Но он относится к протоколу {{number}}, а не {{expected}}.",
  ],
  "file.large": [
    "A file may have at most {{size}} MB.",
    "文件最大为 {{size}} MB。",
    "Размер файла не более {{size}} МБ.",
  ],
  offline: [
    "To check the signature and repeat every calculation offline, use this command with the laboratory's",
    "如需离线校验签名并复现全部计算，请使用以下命令及实验室的",
    "Чтобы без сети проверить подпись и повторить все расчёты, выполните эту команду с файлом лаборатории",
  ],
});
