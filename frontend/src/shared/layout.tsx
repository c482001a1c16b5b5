import { Anchor, Box, Breadcrumbs, Group, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { createContext, type ReactNode, useMemo, useState } from "react";
import { Link } from "react-router";

import { STAFF, useHasRole } from "./session";

export interface PageProps {
  title: string;
  subtitle?: ReactNode;
  /** Stands beside the title. */
  badges?: ReactNode;
  /** The pages above this one. */
  crumbs?: { label: string; to: string }[];
  actions?: ReactNode;
  /** For forms and text, which read badly across a whole monitor. */
  narrow?: boolean;
  children?: ReactNode;
}

export function Page({ title, subtitle, badges, crumbs, actions, narrow, children }: PageProps) {
  useDocumentTitle(`${title} · Pumplab`);
  return (
    <Stack gap="md" maw={narrow ? 900 : undefined}>
      <Group justify="space-between" align="flex-end" gap="sm">
        <Box miw={0} flex="1 1 18rem">
          {crumbs && (
            <Breadcrumbs fz="xs" separatorMargin={6} mb={4}>
              {crumbs.map(({ label, to }) => (
                <TextLink key={to} to={to}>
                  {label}
                </TextLink>
              ))}
            </Breadcrumbs>
          )}
          <Group gap="sm">
            <Title order={1}>{title}</Title>
            {badges}
          </Group>
          {subtitle && (
            <Text component="div" c="dimmed">
              {subtitle}
            </Text>
          )}
        </Box>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
      {children}
    </Stack>
  );
}

interface PanelProps {
  title?: string;
  hint?: ReactNode;
  actions?: ReactNode;
  /** No padding: for tables. */
  flush?: boolean;
  children: ReactNode;
}

/** The enclosing panel's title, and a place in its heading where its contents can put a button. */
export const PanelHead = createContext<{ title: string; slot: HTMLElement | null } | null>(null);

export function Panel({ title, hint, actions, flush, children }: PanelProps) {
  const [slot, setSlot] = useState<HTMLElement | null>(null);
  const head = useMemo(() => (title ? { title, slot } : null), [title, slot]);
  return (
    <section className="panel" aria-label={title}>
      {title && (
        <div className="panel-head">
          <Box flex="1 1 10rem">
            <Title order={2}>{title}</Title>
            {hint && (
              <Text size="xs" c="dimmed">
                {hint}
              </Text>
            )}
          </Box>
          {actions && <Group gap="xs">{actions}</Group>}
          <div ref={setSlot} className="panel-slot" />
        </div>
      )}
      <Box p={flush ? 0 : "md"}>
        <PanelHead value={head}>{children}</PanelHead>
      </Box>
    </section>
  );
}

export interface Fact {
  label: string;
  value: ReactNode;
  wide?: boolean;
}

/** Labelled values. Those without a value are left out. */
export function Facts({ facts }: { facts: Fact[] }) {
  return (
    <dl className="facts">
      {facts
        .filter(({ value }) => value || value === 0)
        .map(({ label, value, wide }) => (
          <div key={label} className={wide ? "wide" : undefined}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function TextLink({ to, children }: { to: string; children: ReactNode }) {
  return (
    <Anchor component={Link} to={to}>
      {children}
    </Anchor>
  );
}

/** A link for the laboratory's staff, and plain text for a customer, whom the page would refuse. */
export function StaffLink({ to, children }: { to: string; children: ReactNode }) {
  return useHasRole()(...STAFF) ? <TextLink to={to}>{children}</TextLink> : children;
}
