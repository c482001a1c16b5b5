import { useMantineTheme } from "@mantine/core";
import { useMemo } from "react";

import type { Schemas } from "../../api/client";
import { useLanguage, useWords } from "../../i18n";
import { type Column, DataTable } from "../../shared/DataTable";
import { Plot } from "../../shared/Plot";
import { type Certificate, ToleranceBadge } from "../display";
import general from "../words";
import { commonDecimals, showFigure, STAGES } from "./points";
import words from "./words";

type Point = Schemas["PointOut"];

/** `relative` adds each error as a share of its reference. */
export function PointsTable({ points, unit, relative }: { points: Point[]; unit: string; relative: boolean }) {
  const t = useWords(words);
  const g = useWords(general);
  const language = useLanguage();
  function column(label: string, value: (point: Point) => number, signed = false): Column<Point> {
    const decimals = commonDecimals(points.map(value));
    return { label, numeric: true, render: (point) => showFigure(value(point), language, { signed, decimals }) };
  }
  const allowed = column(`${g("tolerance")}, ${unit}`, (point) => Number((point.allowed_error ?? 0).toPrecision(4)));
  const share: Column<Point> = {
    label: `${g("error")}, %`,
    numeric: true,
    secondary: true,
    render: ({ error = 0, reference }) =>
      reference ? showFigure((100 * error) / Math.abs(reference), language, { signed: true, decimals: 3 }) : "—",
  };
  const judged: Column<Point>[] = [
    { ...allowed, render: (point) => <>±{allowed.render(point)}</> },
    { label: g("result"), render: (point) => <ToleranceBadge within={point.in_tolerance} /> },
  ];
  return (
    <DataTable
      exported
      items={points.map((point, id) => ({ ...point, id }))}
      columns={[
        column(`${g("reference")}, ${unit}`, (point) => point.reference),
        column(`${g("indicated")}, ${unit}`, (point) => point.indicated),
        column(`${g("error")}, ${unit}`, (point) => point.error ?? 0, true),
        ...(relative ? [share] : []),
        column(`${t("column.uncertainty")}, ${unit}`, (point) => point.uncertainty),
        column("k", (point) => point.k),
        ...(points.some((point) => point.in_tolerance != null) ? judged : []),
      ]}
    />
  );
}

/** Each point's error with its expanded uncertainty, between the limits of tolerance. */
export function PointsChart({ certificate, unit }: { certificate: Certificate; unit: string }) {
  const t = useWords(words);
  const g = useWords(general);
  const language = useLanguage();
  const { colors } = useMantineTheme();
  const figure = useMemo(() => {
    const looks = {
      as_found: { color: colors.petrol?.[7], symbol: "circle" },
      as_left: { color: colors.yellow[6], symbol: "square" },
    };
    const data: object[] = STAGES.filter((stage) => certificate[stage].length > 0).map((stage) => ({
      name: t(stage),
      mode: "markers",
      x: certificate[stage].map((point) => point.reference),
      y: certificate[stage].map((point) => point.error),
      marker: { ...looks[stage], size: 8 },
      error_y: {
        array: certificate[stage].map((point) => point.uncertainty),
        color: looks[stage].color,
        thickness: 1.2,
      },
    }));
    const limited = STAGES.flatMap((stage) => certificate[stage])
      .filter((point) => point.allowed_error != null)
      .toSorted((a, b) => a.reference - b.reference);
    const x = limited.map((point) => point.reference);
    const y = limited.map((point) => point.allowed_error ?? 0);
    if (limited.length > 0)
      data.push({
        name: g("tolerance"),
        mode: new Set(x).size > 1 ? "lines" : "markers",
        x: [...x, null, ...x],
        y: [...y, null, ...y.map((size) => -size)],
        line: { color: colors.red[7], dash: "dash", width: 1.3 },
        marker: { symbol: "line-ew-open", size: 24, color: colors.red[7] },
      });
    const axis = (label: string) => ({
      title: { text: `${label}, ${unit}` },
      gridcolor: colors.gray[2],
      zerolinecolor: colors.gray[4],
      exponentformat: "none",
      automargin: true,
    });
    const layout = {
      xaxis: axis(g("reference")),
      yaxis: axis(g("error")),
      separators: language === "ru" ? ", " : ". ",
      showlegend: true,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      margin: { t: 30, r: 10, b: 45, l: 55 },
    };
    return { data, layout };
  }, [certificate, unit, colors, language, t, g]);
  return <Plot figure={figure} label={t("chart")} height={340} />;
}
