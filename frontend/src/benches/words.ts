import { defineWords } from "../i18n";

export default defineWords("benches", {
  benches: ["Benches", "试验台", "Стенды"],
  "benches.search": ["Name or location", "名称或位置", "Название или расположение"],
  "benches.none": ["No benches yet", "暂无试验台", "Стендов пока нет"],
  "benches.none.hint": [
    "An engineer or manager describes each bench once: its pipes, its liquid and its instruments. Every test on it starts from these.",
    "由工程师或主管为每个试验台录入管路、试验介质和仪器，此后的试验都以此为基础。",
    "Инженер или руководитель один раз описывает стенд: трубопроводы, жидкость и приборы. С этого начинается каждое испытание на нём.",
  ],
  "bench.new": ["New bench", "新建试验台", "Новый стенд"],
  location: ["Location", "位置", "Расположение"],
  description: ["Description", "说明", "Описание"],
  instruments: ["Instruments", "仪器", "Приборы"],
  calibration: ["Calibration", "校准状态", "Калибровка"],
  channel: ["Channel", "测量通道", "Канал"],
  channels: ["Channels and instruments", "测量通道与仪器", "Каналы и приборы"],
  "channels.hint": [
    "Each instrument's certificate gives its channel's uncertainty. Only instruments that measure the right quantity are offered.",
    "各通道的不确定度取自仪器的校准证书。仅列出测量相应量的仪器。",
    "Неопределённость канала берётся из свидетельства прибора. Предлагаются только приборы для нужной величины.",
  ],
  "channels.none": ["No instruments on this bench yet", "此试验台尚未配置仪器", "На стенд пока не назначены приборы"],
  "channels.none.hint": [
    "Edit the bench and choose an instrument for each quantity that it measures.",
    "请编辑试验台，为每个被测量选择仪器。",
    "Измените стенд и выберите прибор для каждой измеряемой величины.",
  ],
  "channel.unused": ["Not measured", "不测量", "Не измеряется"],
  "channel.add": ["Add another channel", "添加其他通道", "Добавить другой канал"],
  rig: ["Rig", "试验装置", "Установка"],
  "rig.hint": [
    "Each test starts from these, and may change them for itself.",
    "每次试验以此为初始值，也可单独修改。",
    "Это исходные значения; в отдельном испытании их можно изменить.",
  ],
  liquid: ["Liquid", "试验介质", "Жидкость"],
  "liquid.hint": [
    "Water's properties follow from its temperature. Any other liquid needs its density.",
    "清水的物性由温度确定，其他液体需填写密度。",
    "Свойства воды определяются по температуре. Для другой жидкости укажите плотность.",
  ],
  "section.none": [
    "Nothing is entered here, so each test must give its own.",
    "此处未填写，需在每次试验中单独给出。",
    "Здесь ничего не задано: значения нужно указывать в каждом испытании.",
  ],
});
