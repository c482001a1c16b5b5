/** A formula's text in runs, of which every second is a subscript: `P_u / P` is "P", "u", " / P". */
export const splitSubscripts = (text: string) => text.split(/(?<=\S)_([a-z]+\d?|[A-Z])(?![A-Za-z\d])/);
