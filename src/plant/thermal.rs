//! Cost and emission curves.

use crate::scenario::{CostCurve, EmissionCurve};
use std::f64::consts::PI;

impl CostCurve {
    /// $/h at an output.
    #[inline]
    pub fn at(&self, p_mw: f64, min_mw: f64) -> f64 {
        self.polynomial(p_mw) + self.valve(p_mw, min_mw).abs() + self.piecewise(p_mw, p_mw)
    }

    /// The smooth piece that holds `anchor_mw`, continued past its ends.
    pub fn on_piece(&self, p_mw: f64, min_mw: f64, anchor_mw: f64) -> f64 {
        let ripple = self.valve(p_mw, min_mw) * self.valve(anchor_mw, min_mw).signum();
        self.polynomial(p_mw) + ripple + self.piecewise(p_mw, anchor_mw)
    }

    /// The outputs at which the slope jumps: valve-point cusps and the corners of the piecewise-linear part.
    pub fn kinks_mw(&self, min_mw: f64, max_mw: f64) -> Vec<f64> {
        let corners = self.points.get(1..self.points.len().saturating_sub(1)).unwrap_or_default();
        let mut kinks: Vec<f64> = corners.iter().map(|point| point[0]).collect();
        if self.has_valve_points() {
            let period_mw = PI / self.valve_frequency.abs();
            kinks.extend((1_u32..).map(|count| min_mw + f64::from(count) * period_mw).take_while(|&at| at < max_mw));
        }
        kinks
    }

    /// True only where the form of the curve guarantees it, to within the rounding of listed points.
    pub fn is_convex(&self) -> bool {
        let slopes: Vec<f64> = self.points.windows(2).map(slope).collect();
        !self.has_valve_points()
            && self.quadratic >= 0.0
            && self.higher.is_empty()
            && slopes.is_sorted_by(|a, b| *a <= b + 1e-4 * b.abs())
    }

    fn has_valve_points(&self) -> bool {
        self.valve_amplitude != 0.0 && self.valve_frequency != 0.0
    }

    #[inline]
    fn polynomial(&self, p_mw: f64) -> f64 {
        let higher = self.higher.iter().rev().fold(0.0, |sum, coefficient| (sum + coefficient) * p_mw);
        self.constant + p_mw * (self.linear + p_mw * (self.quadratic + higher))
    }

    #[inline]
    fn valve(&self, p_mw: f64, min_mw: f64) -> f64 {
        if self.has_valve_points() {
            self.valve_amplitude * libm::sin(self.valve_frequency * (min_mw - p_mw))
        } else {
            0.0
        }
    }

    #[inline]
    fn piecewise(&self, p_mw: f64, anchor_mw: f64) -> f64 {
        if self.points.len() < 2 {
            return 0.0;
        }
        let end = self.points.partition_point(|point| point[0] <= anchor_mw).clamp(1, self.points.len() - 1);
        let segment = &self.points[end - 1..=end];
        segment[0][1] + slope(segment) * (p_mw - segment[0][0])
    }
}

fn slope(segment: &[[f64; 2]]) -> f64 {
    (segment[1][1] - segment[0][1]) / (segment[1][0] - segment[0][0])
}

impl EmissionCurve {
    #[inline]
    pub fn at(&self, p_mw: f64) -> f64 {
        let exponential =
            if self.exp_amplitude == 0.0 { 0.0 } else { self.exp_amplitude * libm::exp(self.exp_rate * p_mw) };
        self.constant + p_mw * (self.linear + p_mw * self.quadratic) + exponential
    }

    pub fn is_convex(&self) -> bool {
        self.quadratic >= 0.0 && self.exp_amplitude >= 0.0
    }
}
