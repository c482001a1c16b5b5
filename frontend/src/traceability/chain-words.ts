import { defineWords } from "../i18n";

export default defineWords("chain", {
  chain: ["Chain of traceability", "溯源链", "Цепь прослеживаемости"],
  instrument: ["Instrument", "仪器", "Прибор"],
  standard: ["Reference standard", "参考标准", "Эталон"],
  certificate: ["Certificate", "证书", "Свидетельство"],
  "certificate.own": ["In-house certificate", "内部校准证书", "Своя калибровка"],
  "issuer.accredited": ["Accredited laboratory", "获认可的实验室", "Аккредитованная лаборатория"],
  "issuer.national": ["National institute", "国家计量院", "Национальный институт"],
  "issuer.in_house": ["In-house", "内部校准", "Своя калибровка"],
  gap: ["The chain breaks here", "溯源链在此中断", "Здесь цепь обрывается"],
  "gap.certificate": [
    "No certificate was in force at the time of the readings",
    "读数时没有有效的证书",
    "На момент показаний не было действующего свидетельства",
  ],
  "gap.standard": ["No reference standard is named", "未注明参考标准", "Эталон не указан"],
  replaced: ["Corrected since", "此后已更正", "Позже исправлено"],
  outOfTolerance: ["Found out of tolerance", "校准前超差", "Был вне допуска"],
});
