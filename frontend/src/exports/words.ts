import { defineWords } from "../i18n";

export default defineWords("exports", {
  export: ["Export", "导出", "Экспорт"],
  exportOf: ["Export: {{name}}", "导出：{{name}}", "Экспорт: {{name}}"],
  xlsx: ["Spreadsheet (XLSX)", "电子表格（XLSX）", "Электронная таблица (XLSX)"],
  csv: ["Text table (CSV)", "文本表格（CSV）", "Текстовая таблица (CSV)"],
  list: ["List", "列表", "Список"],
  "list.hint": [
    "All rows that match, in this order",
    "所有符合条件的行，按当前顺序",
    "Все подходящие строки, в этом порядке",
  ],
  "readings.hint": [
    "The saved readings; the file imports again",
    "已保存的读数；该文件可再次导入",
    "Сохранённые показания; файл можно загрузить снова",
  ],
  results: ["All results", "全部结果", "Все результаты"],
  "results.hint": ["Numbers are not rounded", "数值未经修约", "Числа не округлены"],
  details: ["{{column}}: details", "{{column}}：详情", "{{column}}: подробности"],
  standard: ["Standard", "标准", "Стандарт"],
  time: ["Time", "时间", "Время"],
  verdictAfter: ["Verdict with the error", "计入误差后的结论", "Заключение с учётом погрешности"],
  decidedBy: ["Decided by", "决定人", "Решение принял"],
  hours: ["h", "h", "ч"],
  days: ["d", "d", "сут"],
  bytes: ["bytes", "字节", "байт"],
  progress: ["Rows: {{rows}}. Stop", "已取 {{rows}} 行。停止", "Строк: {{rows}}. Остановить"],
  tooMany: [
    "One file holds up to {{limit}} rows. Narrow the list with a filter.",
    "一个文件最多容纳 {{limit}} 行。请用筛选条件缩小列表。",
    "В один файл входит до {{limit}} строк. Сузьте список фильтром.",
  ],
  laboratory: ["All the laboratory's data", "实验室的全部数据", "Все данные лаборатории"],
  "laboratory.hint": [
    "One ZIP of open files that need no Pumplab to be read: every table, report, attachment, record and live sample, and the audit trail.",
    "一个 ZIP 文件，内含无需 Pumplab 即可读取的开放格式文件：所有数据表、报告、附件、试验记录、实时采样和审计追踪。",
    "Один ZIP-архив открытых файлов, которые читаются без Pumplab: все таблицы, протоколы, вложения, записи, отсчёты и журнал аудита.",
  ],
  "laboratory.caution": [
    "It holds every customer's results and is not encrypted. Passwords and keys are left out, so it is not a backup. The export is entered in the audit trail.",
    "其中包含所有客户的结果，且未加密。密码和密钥不会导出，因此它不是备份。导出操作会记入审计追踪。",
    "В архиве результаты всех заказчиков, и он не зашифрован. Паролей и ключей в нём нет, поэтому это не резервная копия. Экспорт записывается в журнал аудита.",
  ],
  "laboratory.start": ["Export everything", "全部导出", "Экспортировать всё"],
  "laboratory.started": [
    "The export has begun. Your browser's downloads show how far it is.",
    "导出已开始。可在浏览器的下载列表中查看进度。",
    "Экспорт начат. Его ход виден в загрузках браузера.",
  ],
});
