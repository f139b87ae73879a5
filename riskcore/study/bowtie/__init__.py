"""A bow-tie's event trees and evidence, as a study holds them."""
