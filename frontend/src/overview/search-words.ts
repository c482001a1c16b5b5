import { defineWords } from "../i18n";

export default defineWords("search", {
  find: ["Find", "查找", "Найти"],
  placeholder: ["A number or a name", "编号或名称", "Номер или название"],
  results: ["Results", "查找结果", "Результаты"],
  hint: [
    "Finds a serial number, order, customer's reference, report, test, instrument, certificate, model, customer or bench.",
    "可查找出厂编号、委托单、客户单号、报告、试验、仪器、证书、泵型号、客户或试验台。",
    "Ищет заводской номер, заказ, номер заказчика, протокол, испытание, прибор, свидетельство, модель, заказчика или стенд.",
  ],
  "hint.customer": [
    "Finds a serial number, an order, your own reference, a report or a test.",
    "可查找出厂编号、委托单、您的单号、报告或试验。",
    "Ищет заводской номер, заказ, ваш номер заказа, протокол или испытание.",
  ],
  keys: [
    "↑ ↓ to choose, Enter to open, Esc to close",
    "↑ ↓ 选择，Enter 打开，Esc 关闭",
    "↑ ↓ — выбрать, Enter — открыть, Esc — закрыть",
  ],
  nothing: [
    "Nothing matches. Try a part of the number or name.",
    "没有匹配的结果。请尝试输入编号或名称的一部分。",
    "Ничего не найдено. Попробуйте часть номера или названия.",
  ],
  more: ["Show more…", "显示更多…", "Показать ещё…"],
  narrow: [
    "These are the best 50. Type more to narrow them.",
    "以上为最匹配的 50 项。请继续输入以缩小范围。",
    "Показаны 50 лучших совпадений. Уточните запрос.",
  ],
  "kind.pump": ["Pumps", "泵", "Насосы"],
  "kind.order": ["Orders", "委托单", "Заказы"],
  "kind.report": ["Reports", "报告", "Протоколы"],
  "kind.conformity": ["Certificates of conformity", "合格证", "Свидетельства о соответствии"],
  "kind.lot": ["Lots", "批", "Партии"],
  withdrawn: ["Withdrawn", "已撤回", "Отозвано"],
  superseded: ["Superseded", "已被取代", "Заменено"],
  "kind.test": ["Tests", "试验", "Испытания"],
  "kind.past_test": ["Past tests (history)", "历史试验", "Архивные испытания"],
  "kind.instrument": ["Instruments", "仪器", "Приборы"],
  "kind.certificate": ["Certificates", "证书", "Свидетельства"],
  "kind.model": ["Pump models", "泵型号", "Модели насосов"],
  "kind.customer": ["Customers", "客户", "Заказчики"],
  "kind.bench": ["Benches", "试验台", "Стенды"],
});
