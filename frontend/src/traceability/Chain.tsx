import "./chain.css";

import { type Icon, IconBuildingBank, IconCertificate, IconGauge, IconRuler2, IconUnlink } from "@tabler/icons-react";
import type { CSSProperties, ReactNode } from "react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { TextLink } from "../shared/layout";
import { CertificateFlags } from "./CertificateFlags";
import words from "./chain-words";
import { Uncertainty } from "./Uncertainty";

type Link = Schemas["ChainLink"];

/** One part of a box of the picture, under the name of what it is. */
export function Part({ icon: Picture, kind, children }: { icon: Icon; kind: string; children?: ReactNode }) {
  return (
    <div>
      <div className="chain-kind">
        <Picture size={14} aria-hidden />
        {kind}
      </div>
      {children}
    </div>
  );
}

/** A box, with arrows to each of `next`. */
export function Node({ tone, next = [], children }: { tone?: string; next?: ReactNode[]; children: ReactNode }) {
  return (
    <div className="chain-link">
      <div className="chain-node" data-tone={tone}>
        {children}
      </div>
      {next.length > 0 && (
        <ul className="chain-next">
          {next.map((one, index) => (
            <li key={index}>{one}</li>
          ))}
        </ul>
      )}
    </div>
  );
}

export function Gap({ why }: { why: string }) {
  const t = useWords(words);
  return (
    <Node tone="bad">
      <Part icon={IconUnlink} kind={t("gap")}>
        <b>{why}</b>
      </Part>
    </Node>
  );
}

function End({ certificate: { issuer, laboratory, accreditation } }: Pick<Link, "certificate">) {
  const t = useWords(words);
  if (issuer === "in_house") return <Gap why={t("gap.standard")} />;
  return (
    <Node tone="good">
      <Part icon={IconBuildingBank} kind={t(`issuer.${issuer}`)}>
        <b>{laboratory}</b>
        <div>{accreditation}</div>
      </Part>
    </Node>
  );
}

interface BranchProps {
  instrument: Link["instrument"];
  /** Null if no certificate was in force. */
  link: Link | null;
  standard?: boolean;
  /** Stands under the instrument's name, and marks its box as one in doubt. */
  warning?: ReactNode;
}

/** An instrument with its certificate, and all that lies behind that. It needs an element of class `chain` around it. */
export function Branch({ instrument, link, standard, warning }: BranchProps) {
  const t = useWords(words);
  const dates = useDates();
  const certificate = link?.certificate;
  const next = link
    ? link.standards.map((one) => <Branch standard instrument={one.instrument} link={one} />)
    : [<Gap why={t("gap.certificate")} />];
  if (certificate && (certificate.issuer !== "in_house" || next.length === 0))
    next.unshift(<End certificate={certificate} />);
  return (
    <Node next={next} tone={warning ? "bad" : undefined}>
      <Part icon={standard ? IconRuler2 : IconGauge} kind={t(standard ? "standard" : "instrument")}>
        <TextLink to={`/instruments/${instrument.id}`}>{instrument.label}</TextLink>
        {warning}
      </Part>
      {certificate && (
        <Part icon={IconCertificate} kind={t(certificate.issuer === "in_house" ? "certificate.own" : "certificate")}>
          <TextLink to={`/certificates/${certificate.id}`}>{certificate.number}</TextLink>
          <div>
            <span className="nowrap">{dates.date(certificate.calibrated_on)} –</span>{" "}
            <span className="nowrap">{dates.date(certificate.valid_until)}</span>
          </div>
          <div>
            <i>U</i>: <Uncertainty text={certificate.uncertainty_text} />
          </div>
          <CertificateFlags certificate={certificate} />
        </Part>
      )}
    </Node>
  );
}

const lengthOf = (link?: Link | null): number => 1 + Math.max(1, ...(link?.standards ?? []).map(lengthOf));

/** Sizes the boxes so that the longest of these chains fits, after `before` other boxes. */
export const fitting = (links: (Link | null | undefined)[], before = 0) =>
  ({ "--columns": before + Math.max(2, ...links.map(lengthOf)) }) as CSSProperties;

/** The picture of a certificate's chain, up to an accredited laboratory or a national institute. */
export function Chain({ link }: { link: Link }) {
  const t = useWords(words);
  return (
    <div className="chain" style={fitting([link])} role="group" aria-label={t("chain")}>
      <Branch instrument={link.instrument} link={link} />
    </div>
  );
}
